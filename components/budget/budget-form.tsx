'use client';

import { useState, type ReactNode, type SubmitEvent } from 'react';
import { CapPreview } from '@/components/advice/cap-preview';
import { ActionButton } from '@/components/ui/action-button';
import { Button } from '@/components/ui/button';
import { ConflictNotice } from '@/components/ui/conflict-notice';
import { Checkbox, TextField } from '@/components/ui/field';
import { FormError, FormSuccess } from '@/components/ui/form-status';
import { useEdit, type Fields } from '@/components/ui/use-edit';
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

interface Edits {
  /** The stored budget when the first edit was made. */
  seen: Fields;
  draft: Draft;
}

function draftOf(budget: Budget | null): Draft {
  return {
    amount: budget ? centsToDollars(budget.capCents).toFixed(2) : '',
    blocks: budget === null || blockingCapCents(budget) !== null,
    email: budget?.alertEmail ?? '',
  };
}

function fieldsOf({ amount, blocks, email }: Draft): Fields {
  return {
    monthly_cap_usd: centsToDollars(readTypedCents(amount) ?? 0),
    hard_cap: blocks,
    // Through the API, a budget can also block by this field.
    ...(!blocks && { allow_soft_overage: true }),
    alert_email: email.trim() || null,
  };
}

export function BudgetForm({
  budget,
  facts,
}: {
  budget: Budget | null;
  facts: CapFacts;
}): ReactNode {
  const { save, busy, succeeded, conflict, fieldError, errorBeyond, reset, restart } = useEdit();
  const [edits, setEdits] = useState<Edits>();
  const [submitted, setSubmitted] = useState(false);
  // Once saved, the form follows what is stored again.
  const { seen, draft } = (!succeeded && edits) || {
    seen: budget ? fieldsOf(draftOf(budget)) : { monthly_cap_usd: null },
    draft: draftOf(budget),
  };
  const { amount, blocks, email } = draft;
  const capCents = readTypedCents(amount);
  const edit = (change: Partial<Draft>): void => {
    setEdits({ seen, draft: { ...draft, ...change } });
    setSubmitted(false);
    reset();
  };
  const submit = async (event: SubmitEvent): Promise<void> => {
    event.preventDefault();
    setEdits({ seen, draft });
    setSubmitted(true);
    if (capCents !== null) await save(PATH, { seen, edited: fieldsOf(draft) });
  };
  const forget = (): void => {
    setEdits(undefined);
    setSubmitted(false);
    restart();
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
      <ConflictNotice conflict={conflict} />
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
              description: `No budget will limit your usage charges, and budget alerts will stop.${blockingCapCents(budget) === null ? '' : ' Your billing contact is told.'}`,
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
