'use client';

import { EmbeddedCheckout, EmbeddedCheckoutProvider } from '@stripe/react-stripe-js';
import type { Stripe } from '@stripe/stripe-js';
import { loadStripe } from '@stripe/stripe-js/pure';
import { useEffect, useEffectEvent, useRef, useState, type ReactNode } from 'react';
import { Banner } from '@/components/ui/banner';
import { Button } from '@/components/ui/button';
import { Skeleton } from '@/components/ui/states';
import { useMutation } from '@/components/ui/use-api';
import type { Cycle } from '@/lib/domain/billing/subscription';
import { BILLING_API } from './describe';

const STAND_IN_SCRIPT = '/api/sandbox/stripe/stripe.js';
const NOT_LOADED = "Stripe's payment form did not load. Check your connection and any ad blocker.";

interface EmbeddedPaymentProps {
  publishableKey: string;
  /** Whether the simulator stands in for Stripe. */
  simulated: boolean;
  choice: { plan: string; billing_cycle: Cycle; seats: number };
}

export function EmbeddedPayment({
  publishableKey,
  simulated,
  choice,
}: EmbeddedPaymentProps): ReactNode {
  const session = useMutation<{ client_secret: string }>({ refresh: false });
  const [ready, setReady] = useState<{ stripe: Stripe; options: { clientSecret: string } }>();
  const [scriptFailed, setScriptFailed] = useState(false);

  const open = async (): Promise<void> => {
    const [answer, stripe] = await Promise.all([
      session.run('POST', `${BILLING_API}/checkout`, choice),
      load(publishableKey, simulated).catch(() => null),
    ]);
    setScriptFailed(stripe === null);
    if (answer && stripe) setReady({ stripe, options: { clientSecret: answer.client_secret } });
  };
  // A second session would expire the first, so an effect that runs twice must not ask twice.
  const asked = useRef(false);
  const openOnce = useEffectEvent(() => {
    if (!asked.current) void open();
    asked.current = true;
  });
  useEffect(() => openOnce(), []);

  const failure = session.error?.message ?? (scriptFailed && !session.busy && NOT_LOADED);
  if (failure) {
    return (
      <Banner
        tone="danger"
        title="Checkout could not start"
        action={
          <Button size="sm" onClick={open}>
            Try again
          </Button>
        }
      >
        {failure}
      </Banner>
    );
  }
  if (!ready) return <Skeleton height={420} />;
  return (
    <EmbeddedCheckoutProvider {...ready}>
      <EmbeddedCheckout className="min-h-105" />
    </EmbeddedCheckoutProvider>
  );
}

/** `loadStripe` fetches Stripe.js only when nothing has defined `window.Stripe`. */
async function load(publishableKey: string, simulated: boolean): Promise<Stripe | null> {
  if (simulated && !window.Stripe) {
    await new Promise((onload, onerror) => {
      const script = document.createElement('script');
      document.head.append(Object.assign(script, { src: STAND_IN_SCRIPT, onload, onerror }));
    });
  }
  return loadStripe(publishableKey);
}
