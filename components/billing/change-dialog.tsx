'use client';

import { useRouter } from 'next/navigation';
import { useEffect, useEffectEvent, useState, type ReactNode } from 'react';
import { Button } from '@/components/ui/button';
import { TextField } from '@/components/ui/field';
import { FormError } from '@/components/ui/form-status';
import { LinkButton } from '@/components/ui/link';
import { Skeleton } from '@/components/ui/states';
import { useMutation } from '@/components/ui/use-api';
import type { PreviewBody } from '@/lib/api/core/subscription';
import type { PlanDifferences } from '@/lib/domain/billing/plan-differences';
import { INTERVAL_OF, type Cycle } from '@/lib/domain/billing/subscription';
import { formatCents, formatDate } from '@/lib/domain/format';
import { BILLING_API, formatFee } from './describe';
import { Differences } from './differences';
import { filled, PlanDialog } from './plan-dialog';
import { PortalButton } from './portal-button';
import { Receipt, withBalance } from './receipt';

interface ChangeDialogProps {
  /** As "Pro (annual)". */
  name: string;
  choice: { plan: string; billing_cycle: Cycle; seats: number };
  differences: PlanDifferences;
  email: string | null;
  /** As "Visa ending in 4242". */
  card: string | null;
}

export function ChangeDialog({
  name,
  choice,
  differences,
  email,
  card,
}: ChangeDialogProps): ReactNode {
  const router = useRouter();
  const previewing = useMutation<PreviewBody>({ refresh: false });
  const change = useMutation<{ amount_charged_cents?: number; checkout_url?: string }>();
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
    if (answer?.checkout_url) location.assign(answer.checkout_url);
    else if (answer) setResult(describeResult(name, preview, answer.amount_charged_cents ?? 0));
  };

  const title = preview?.change === 'unchanged' ? `Stay on ${name}` : `Change to ${name}`;
  const paymentUrl = failure?.details?.payment_url;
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
        {failure?.code === 'PAYMENT_FAILED' ? 'Pay with another card' : 'Confirm payment'}
      </LinkButton>
    );
  }

  return (
    <PlanDialog title={title} result={result} action={action} onSubmit={confirm}>
      <Differences {...differences} />
      {preview && <Amounts preview={preview} card={card} />}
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

function Amounts({ preview, card }: { preview: PreviewBody; card: string | null }): ReactNode {
  const due = preview.amount_due_cents;
  const lines = preview.lines.map((line) => ({
    label: line.description,
    amountCents: line.amount_cents,
  }));
  const note = due > 0 && card ? `Charged to your ${card}` : undefined;
  const starts =
    preview.change === 'downgrade'
      ? `Takes effect on ${day(preview.effective_at)}. You keep your current plan until then, and can undo this.`
      : 'Takes effect at once.';
  return (
    <div className="space-y-3 rounded-xl border bg-canvas p-4">
      <Receipt
        lines={withBalance(lines, due)}
        total={{ label: 'Due today', note, amountCents: due }}
      />
      <p className="text-[13px] text-muted">
        {preview.change === 'unchanged' ? 'This is your current plan.' : starts} {nextFee(preview)}
      </p>
    </div>
  );
}

const day = (instant: string): string => formatDate(new Date(instant));

function nextFee({ price_cents, billing_cycle, renews_at }: PreviewBody): string {
  return `From ${day(renews_at)} you pay ${formatFee(price_cents, INTERVAL_OF[billing_cycle])}.`;
}

function confirmLabel(preview: PreviewBody | undefined): string {
  if (preview?.change === 'downgrade') return 'Schedule the change';
  if (preview?.change === 'unchanged') return 'Keep this plan';
  return preview?.amount_due_cents
    ? `Pay ${formatCents(preview.amount_due_cents)} and upgrade`
    : 'Confirm';
}

function describeResult(
  name: string,
  preview: PreviewBody,
  chargedCents: number,
): { title: string; text: string } {
  if (preview.change === 'downgrade') {
    const text = `You move to ${name} on ${day(preview.effective_at)}. Nothing was charged.`;
    return { title: 'The change is scheduled', text };
  }
  const charged = chargedCents
    ? `We charged ${formatCents(chargedCents)}.`
    : 'Nothing was charged.';
  return { title: `You are on ${name}`, text: `${charged} ${nextFee(preview)}` };
}
