'use client';

import { useState, type ReactNode } from 'react';
import { Button } from '@/components/ui/button';
import { Disclosure } from '@/components/ui/disclosure';
import { Select, TextArea } from '@/components/ui/field';
import { FormError } from '@/components/ui/form-status';
import { useMutation } from '@/components/ui/use-api';
import type { Explanation } from '@/lib/domain/billing/effects/explain-move';
import { formatDate } from '@/lib/domain/format';
import { BILLING_API } from './describe';
import { Differences } from './differences';
import { Effects } from './effects';
import { filled, PlanDialog } from './plan-dialog';

const REASONS = [
  'It costs too much',
  'We do not use it enough',
  'A feature is missing',
  'We are moving to another service',
  'Something else',
];

interface CancelDialogProps {
  planName: string;
  fallbackName: string;
  /** Null when it is overdue, and so ends at once. */
  endsAt: Date | null;
  explanation: Explanation;
  /** Whether closing the dialog leaves the plan renewing as it is. */
  renews: boolean;
}

export function CancelDialog(props: CancelDialogProps): ReactNode {
  const { planName, fallbackName, endsAt, explanation, renews } = props;
  const cancel = useMutation<{ ends_at: string }>({ refresh: false });
  const reading = useMutation<{ cancel_at: string | null }>({ refresh: false });
  const [result, setResult] = useState<{ title: string; text: string }>();
  const submit = async (form: FormData): Promise<void> => {
    const body = { reason: filled(form, 'reason'), feedback: filled(form, 'feedback') };
    const answer = await cancel.run('DELETE', `${BILLING_API}/subscription`, body);
    if (!answer) return;
    // A renewal can have failed or been paid since the page was opened.
    const after = await reading.run('GET', `${BILLING_API}/subscription`);
    const ended = after ? after.cancel_at === null : endsAt === null;
    const text = ended
      ? `You are now on ${fallbackName}.`
      : `You keep ${planName} until ${formatDate(new Date(answer.ends_at))}, and can resume before then.`;
    setResult({ title: 'Your subscription is cancelled', text });
  };
  const when = endsAt
    ? `You keep ${planName} until ${formatDate(endsAt)}, then move to ${fallbackName}.`
    : `Its last renewal is unpaid, so you move to ${fallbackName} at once.`;

  return (
    <PlanDialog
      title={`Cancel ${planName}?`}
      description={`${when} Usage charges up to then are still billed.`}
      closeLabel={renews ? `Keep ${planName}` : undefined}
      result={result}
      onSubmit={submit}
      action={
        <Button type="submit" variant="danger" busy={cancel.busy || reading.busy}>
          Cancel subscription
        </Button>
      }
    >
      <Effects effects={explanation.effects} />
      <Disclosure summary={`What changes on ${fallbackName}`}>
        <div className="space-y-3">
          <Differences {...explanation} />
        </div>
      </Disclosure>
      <Select
        label="Reason"
        name="reason"
        options={[
          { value: '', label: 'I would rather not say' },
          ...REASONS.map((reason) => ({ value: reason, label: reason })),
        ]}
      />
      <TextArea label="What could we have done better?" name="feedback" rows={3} maxLength={2000} />
      <FormError error={cancel.error} />
    </PlanDialog>
  );
}
