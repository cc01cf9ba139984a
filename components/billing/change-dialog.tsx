'use client';

import { useRouter } from 'next/navigation';
import { useEffect, useEffectEvent, useState, type ReactNode } from 'react';
import { Button } from '@/components/ui/button';
import { TextField } from '@/components/ui/field';
import { FormError } from '@/components/ui/form-status';
import { LinkButton } from '@/components/ui/link';
import { Skeleton } from '@/components/ui/states';
import { useMutation } from '@/components/ui/use-api';
import type { PreviewBody, SubscribeBody } from '@/lib/api/core/subscription';
import type { Cycle } from '@/lib/domain/billing/subscription';
import { BILLING_API } from './describe';
import { confirmLabel, describeResult, describeTiming } from './describe-change';
import { Differences } from './differences';
import { Effects } from './effects';
import { filled, PlanDialog } from './plan-dialog';
import { PortalButton } from './portal-button';
import { DueToday } from './receipt';

const PAY_LABELS: Record<string, string> = {
  PAYMENT_FAILED: 'Pay with another card',
  SUBSCRIPTION_CONFLICT: 'Pay the overdue invoice',
};

interface ChangeDialogProps {
  /** As "Pro (annual)". */
  name: string;
  choice: { plan: string; billing_cycle: Cycle; seats: number };
  email: string | null;
  /** As "Visa ending in 4242". */
  card: string | null;
}

export function ChangeDialog({ name, choice, email, card }: ChangeDialogProps): ReactNode {
  const router = useRouter();
  const previewing = useMutation<PreviewBody>({ refresh: false });
  const change = useMutation<SubscribeBody>();
  const [preview, setPreview] = useState<PreviewBody>();
  const [result, setResult] = useState<{ title: string; text: string }>();

  const load = (): void =>
    void previewing.run('POST', `${BILLING_API}/subscription/preview`, choice).then(setPreview);
  const loadOnOpening = useEffectEvent(load);
  useEffect(() => loadOnOpening(), []);

  const failure = change.error;
  const afterFailure = useEffectEvent(() => {
    if (failure?.code === 'PREVIEW_OUTDATED') load();
    // The page behind now has an invoice to pay.
    else if (failure?.status === 402) router.refresh();
  });
  useEffect(() => afterFailure(), [failure]);

  const confirm = async (form: FormData): Promise<void> => {
    if (!preview) return load();
    const answer = await change.run('POST', `${BILLING_API}/subscribe`, {
      ...choice,
      email: email ?? filled(form, 'email'),
      expected_amount_cents: preview.amount_due_cents,
    });
    if (answer?.status === 'checkout_required') location.assign(answer.checkout_url);
    else if (answer && answer.status !== 'contact_sales') setResult(describeResult(name, answer));
  };

  const title = preview?.change === 'unchanged' ? `Stay on ${name}` : `Change to ${name}`;
  const refusal = previewing.error ?? failure;
  const paymentUrl = refusal?.details?.payment_url;
  let action = (
    <Button type="submit" variant="primary" busy={change.busy || previewing.busy}>
      {previewing.error ? 'Try again' : confirmLabel(preview)}
    </Button>
  );
  if (failure?.code === 'NO_PAYMENT_METHOD') {
    action = <PortalButton variant="primary">Add a card</PortalButton>;
  } else if (typeof paymentUrl === 'string') {
    action = (
      <LinkButton variant="primary" href={paymentUrl}>
        {PAY_LABELS[refusal?.code ?? ''] ?? 'Confirm payment'}
      </LinkButton>
    );
  }

  return (
    <PlanDialog title={title} result={result} action={action} onSubmit={confirm}>
      {preview && <Preview preview={preview} card={card} />}
      {!preview && !previewing.error && <Skeleton height={168} />}
      {email === null && (
        <TextField
          label="Billing email"
          name="email"
          type="email"
          required
          error={change.fieldError('email')}
        />
      )}
      <FormError error={previewing.error ?? change.errorBeyond(email === null ? 'email' : '')} />
    </PlanDialog>
  );
}

function Preview({ preview, card }: { preview: PreviewBody; card: string | null }): ReactNode {
  return (
    <>
      <Differences gains={preview.gains} losses={preview.losses} />
      <Effects effects={preview.effects} />
      <div className="space-y-3 rounded-xl border bg-canvas p-4">
        <DueToday
          lines={preview.lines.map((line) => ({
            label: line.description,
            amountCents: line.amount_cents,
          }))}
          amountDueCents={preview.amount_due_cents}
          carriedCents={preview.carried_cents}
          alsoCollectedCents={preview.also_collected_cents}
          card={card}
        />
        <p className="text-[13px] text-muted">{describeTiming(preview)}</p>
      </div>
    </>
  );
}
