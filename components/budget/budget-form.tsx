'use client';

import { useState, type ReactNode, type SubmitEvent } from 'react';
import { CapPreview } from '@/components/advice/cap-preview';
import { ActionButton } from '@/components/ui/action-button';
import { Button } from '@/components/ui/button';
import { Checkbox, TextField } from '@/components/ui/field';
import { FormError, FormSuccess } from '@/components/ui/form-status';
import { useMutation } from '@/components/ui/use-api';
import type { CapFacts } from '@/lib/domain/advice/preview-cap';
import { blockingCapCents, type Budget } from '@/lib/domain/budget';
import { readTypedCents } from '@/lib/domain/portal/typed-amount';
import { centsToDollars } from '@/lib/domain/money';

const PATH = '/api/v1/billing/budget';

interface Draft {
  amount: string;
  blocks: boolean;
  email: string;
}

export function BudgetForm({
  budget,
  facts,
}: {
  budget: Budget | null;
  facts: CapFacts;
}): ReactNode {
  const { run, busy, succeeded, fieldError, errorBeyond, reset } = useMutation();
  const [edits, setEdits] = useState<Partial<Draft>>({});
  const [submitted, setSubmitted] = useState(false);
  const { amount, blocks, email }: Draft = {
    amount: budget ? centsToDollars(budget.capCents).toFixed(2) : '',
    blocks: budget === null || blockingCapCents(budget) !== null,
    email: budget?.alertEmail ?? '',
    ...edits,
  };
  const capCents = readTypedCents(amount);
  const edit = (change: Partial<Draft>): void => {
    setEdits({ ...edits, ...change });
    setSubmitted(false);
    reset();
  };
  const submit = async (event: SubmitEvent): Promise<void> => {
    event.preventDefault();
    setSubmitted(true);
    if (capCents === null) return;
    await run('POST', PATH, {
      monthly_cap_usd: centsToDollars(capCents),
      hard_cap: blocks,
      alert_email: email.trim() || null,
    });
  };
  const forget = (): void => {
    setEdits({});
    setSubmitted(false);
    reset();
  };

  return (
    <form onSubmit={submit} noValidate className="flex flex-col gap-5">
      <TextField
        label="Monthly limit"
        prefix="$"
        inputMode="decimal"
        autoComplete="off"
        value={amount}
        onChange={(event) => edit({ amount: event.target.value })}
        hint="For usage charges. Your plan’s fee does not count."
        error={
          submitted && capCents === null
            ? 'Enter an amount above zero, such as 250 or 17.99.'
            : fieldError('monthly_cap_usd')
        }
      />
      <fieldset className="space-y-3">
        <legend className="mb-2 text-[13px] font-medium">At the limit</legend>
        <Checkbox
          type="radio"
          name="at-limit"
          label="Stop usage"
          hint="A hard cap: charges never pass it. Usage within your allowances carries on."
          checked={blocks}
          onChange={() => edit({ blocks: true })}
        />
        <Checkbox
          type="radio"
          name="at-limit"
          label="Only alert me"
          hint="Usage carries on and is billed."
          checked={!blocks}
          onChange={() => edit({ blocks: false })}
        />
      </fieldset>
      <CapPreview capCents={capCents} blocks={blocks} facts={facts} />
      <TextField
        label="Alert email (optional)"
        type="email"
        autoComplete="email"
        value={email}
        onChange={(event) => edit({ email: event.target.value })}
        hint="Alerts go out at 50%, 80% and 100% of the limit."
        error={fieldError('alert_email')}
      />
      <FormError error={errorBeyond('monthly_cap_usd', 'alert_email')} />
      <div className="flex flex-wrap items-center gap-2">
        <Button type="submit" variant="primary" busy={busy}>
          Save budget
        </Button>
        {budget && (
          <ActionButton
            variant="ghost"
            method="DELETE"
            path={PATH}
            onDone={forget}
            confirm={{
              title: 'Remove the budget?',
              description: 'Nothing will limit your usage charges, and budget alerts will stop.',
              label: 'Remove budget',
              danger: true,
            }}
          >
            Remove
          </ActionButton>
        )}
        <FormSuccess>{succeeded && 'Saved'}</FormSuccess>
      </div>
    </form>
  );
}
