import type { ReactNode } from 'react';
import { PRICE_FIELD } from '@/components/admin/form-text';
import { OPERATOR_LIMITS } from '@/components/admin/operator-limits';
import { optionsOf } from '@/components/admin/options';
import { Banner } from '@/components/ui/banner';
import { Card } from '@/components/ui/card';
import { Select, TextField } from '@/components/ui/field';
import type { Draft } from '@/components/ui/use-draft';
import { toPlan } from '@/lib/domain/catalog/convert';
import { planDocumentSchema } from '@/lib/domain/catalog/document';
import type { Meter } from '@/lib/domain/catalog/types';
import { unboundedUsageWarning } from '@/lib/domain/catalog/warnings';
import { ALLOWANCE_CHANGE_NAMES, USAGE_PERIOD_NAMES } from '@/lib/domain/catalog/words';
import { planBody, type PlanValues } from './plan-values';

const PERIOD_HINTS: Record<PlanValues['usage_period'], string> = {
  calendar:
    "Monthly limits start again on the 1st. One fee can touch two months' allowances: someone who subscribes on the 28th and cancels gets both.",
  subscription: 'Monthly limits start again on the day of the month that the subscription began.',
};

const CHANGE_HINTS: Record<PlanValues['allowance_change'], string> = {
  prorated:
    'An upgrade to this plan halfway to the renewal brings half of the rise in a billed allowance, as it costs half of the rise in the fee.',
  whole:
    'An upgrade to this plan brings all of a billed allowance, even in the last hour before the renewal, when it costs a few cents.',
};

export function UsagePeriodField({ draft }: { draft: Draft<PlanValues> }): ReactNode {
  return (
    <Select
      className="max-w-lg px-5 pb-5"
      label="Usage period"
      hint={PERIOD_HINTS[draft.values.usage_period]}
      options={optionsOf(USAGE_PERIOD_NAMES)}
      {...draft.text('usage_period')}
    />
  );
}

/** Only for a plan that bills usage, so that any other stays simple. */
export function UsageBillingCard({
  draft,
  meters,
}: {
  draft: Draft<PlanValues>;
  meters: Meter[];
}): ReactNode {
  const { values } = draft;
  const bills = Object.values(values.allowances).some(({ policy }) => policy === 'bill');
  if (!bills && OPERATOR_LIMITS.every(({ name }) => values[name] === '')) return null;
  // A new plan may have no name or key yet.
  const plan = planDocumentSchema.safeParse(
    planBody({ ...values, key: 'draft', name: 'This plan' }),
  ).data;
  const warning = plan && unboundedUsageWarning(toPlan(plan), meters);
  return (
    <Card
      title="Billed usage"
      description="A customer can remove their own budget, so only these limits bound what one can owe you. An empty field sets none."
    >
      <div className="flex flex-col gap-4">
        <div className="grid gap-4 md:grid-cols-3">
          {OPERATOR_LIMITS.map(({ name, label, hint }) => (
            <TextField
              key={name}
              label={label}
              hint={hint}
              placeholder="None"
              {...PRICE_FIELD}
              {...draft.text(name)}
            />
          ))}
        </div>
        {warning && <Banner tone="warning">{warning.message}</Banner>}
        <Select
          className="max-w-lg"
          label="Allowance on an upgrade"
          hint={CHANGE_HINTS[values.allowance_change]}
          options={optionsOf(ALLOWANCE_CHANGE_NAMES)}
          {...draft.text('allowance_change')}
        />
      </div>
    </Card>
  );
}
