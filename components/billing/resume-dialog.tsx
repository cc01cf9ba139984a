'use client';

import { useState, type ReactNode } from 'react';
import { Button } from '@/components/ui/button';
import { FormError } from '@/components/ui/form-status';
import { useMutation } from '@/components/ui/use-api';
import { formatDate } from '@/lib/domain/format';
import { BILLING_API } from './describe';
import { PlanDialog } from './plan-dialog';

interface ResumeDialogProps {
  planName: string;
  fallbackName: string;
  endsAt: Date;
  /** As "$49.00 a month". */
  fee: string;
}

/** For a link to cancel that finds the subscription cancelled already. */
export function ResumeDialog({
  planName,
  fallbackName,
  endsAt,
  fee,
}: ResumeDialogProps): ReactNode {
  const resume = useMutation<{ current_period_end: string }>({ refresh: false });
  const [result, setResult] = useState<{ title: string; text: string }>();
  const submit = async (): Promise<void> => {
    const answer = await resume.run('POST', `${BILLING_API}/subscription/resume`);
    if (!answer) return;
    const text = `It renews on ${formatDate(new Date(answer.current_period_end))}.`;
    setResult({ title: `You keep ${planName}`, text });
  };
  return (
    <PlanDialog
      title={`${planName} is cancelled already`}
      description={`You move to ${fallbackName} on ${formatDate(endsAt)}. If you keep ${planName}, it renews at ${fee}.`}
      closeLabel="Leave it cancelled"
      result={result}
      onSubmit={submit}
      action={
        <Button type="submit" variant="primary" busy={resume.busy}>
          Keep {planName}
        </Button>
      }
    >
      <FormError error={resume.error} />
    </PlanDialog>
  );
}
