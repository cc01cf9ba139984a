'use client';

import { CircleAlert, LoaderCircle } from 'lucide-react';
import { useEffect, useState, type ReactNode } from 'react';
import { callApi } from '@/components/ui/call-api';
import { LinkButton } from '@/components/ui/link';
import { EmptyState } from '@/components/ui/states';
import type { CheckoutState } from '@/lib/services/billing/checkout/confirm-checkout';
import { BILLING_API } from './describe';

const FIRST_PAUSE_MS = 1000;
const LONGEST_PAUSE_MS = 15_000;

interface CheckoutReturnProps {
  organizationId: string;
  sessionId: string;
  successPath: string;
}

/** Asks until the subscription is live. The payment stands whether or not this page stays open. */
export function CheckoutReturn({
  organizationId,
  sessionId,
  successPath,
}: CheckoutReturnProps): ReactNode {
  const [refusal, setRefusal] = useState<string>();
  const [slow, setSlow] = useState(false);

  useEffect(() => {
    const left = new AbortController();
    const path = `${BILLING_API}/checkout/${encodeURIComponent(sessionId)}/confirm`;
    const ask = async (pauseMs: number): Promise<void> => {
      const { signal } = left;
      const answer = await callApi<{ status: CheckoutState }>('POST', path, {
        organizationId,
        signal,
      });
      if (signal.aborted) return;
      if (answer.ok) {
        if (answer.data.status === 'complete') return location.replace(successPath);
        if (answer.data.status !== 'processing')
          return setRefusal('It was not paid, and nothing was charged.');
      } else if (answer.error.status >= 400 && answer.error.status <= 404) {
        return setRefusal(
          `${answer.error.message} It may belong to another of your organizations.`,
        );
      }
      setSlow(pauseMs > 2 * FIRST_PAUSE_MS);
      setTimeout(() => void ask(Math.min(2 * pauseMs, LONGEST_PAUSE_MS)), pauseMs);
    };
    void ask(FIRST_PAUSE_MS);
    return () => left.abort();
  }, [organizationId, sessionId, successPath]);

  return (
    <div role="status">
      {refusal ? (
        <EmptyState
          title="This checkout is not complete"
          icon={<CircleAlert />}
          action={<LinkButton href="/dashboard/plan">See plans</LinkButton>}
        >
          {refusal}
        </EmptyState>
      ) : (
        <EmptyState
          title="Confirming your subscription"
          icon={<LoaderCircle className="motion-safe:animate-spin" />}
          action={slow && <LinkButton href="/dashboard">Go to the overview</LinkButton>}
        >
          {slow
            ? 'This is taking longer than usual. There is no need to pay again, or to wait here.'
            : 'This takes a moment.'}
        </EmptyState>
      )}
    </div>
  );
}
