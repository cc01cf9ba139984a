'use client';

import type { ReactNode } from 'react';
import { COUNT_FIELD, PRICE_FIELD } from '@/components/admin/form-text';
import { Card } from '@/components/ui/card';
import { Checkbox, TextField } from '@/components/ui/field';
import type { Draft } from '@/components/ui/use-draft';
import type { Feature, Plan } from '@/lib/domain/catalog/types';
import { AllowanceFields } from './allowance-fields';
import { IdentityFields, ItemForm } from './item-form';
import { planBody, planValues, type PlanParts, type PlanValues } from './plan-values';
import { UsageBillingCard, UsagePeriodField } from './usage-billing-fields';

interface PlanFormProps extends PlanParts {
  version: number;
  plan?: Plan;
}

interface SectionProps {
  draft: Draft<PlanValues>;
}

const GRID = 'grid gap-4 sm:grid-cols-2';
const LIMIT_FIELD = { ...COUNT_FIELD, placeholder: 'Unlimited' };

export function PlanForm({ version, plan, meters, features }: PlanFormProps): ReactNode {
  return (
    <ItemForm
      noun="plan"
      version={version}
      itemKey={plan?.key}
      initial={() => planValues(plan)}
      toBody={planBody}
    >
      {(draft) => (
        <>
          <Basics draft={draft} stored={plan !== undefined} />
          <Price draft={draft} />
          <Card
            flush
            title="Usage limits"
            description="They reach every organization on the plan that has no override. An empty limit is unlimited, and 0 includes nothing. Past the limit, usage is refused, or allowed free with a warning, or billed. Limits per minute and per hour slow down bursts."
          >
            <UsagePeriodField draft={draft} />
            <div className="divide-y border-t">
              {meters.map((meter) => (
                <AllowanceFields key={meter.key} meter={meter} plan={draft} />
              ))}
            </div>
          </Card>
          <UsageBillingCard draft={draft} meters={meters} />
          <Features draft={draft} features={features} />
        </>
      )}
    </ItemForm>
  );
}

function Basics({ draft, stored }: SectionProps & { stored: boolean }): ReactNode {
  return (
    <Card title="Basics">
      <div className={GRID}>
        <IdentityFields draft={draft} stored={stored} />
        <TextField
          className="sm:col-span-2"
          label="Description"
          hint="One line under the name on the pricing page."
          {...draft.text('description')}
        />
      </div>
      <div className="mt-5 grid gap-4 md:grid-cols-3">
        <Checkbox label="Public" hint="Shown on the pricing page." {...draft.flag('public')} />
        <Checkbox
          label="Contact sales"
          hint="Customers ask for it, and an admin assigns it. It has no checkout."
          {...draft.flag('contact_sales')}
        />
        {stored && (
          <Checkbox
            label="Archived"
            hint="Closed to new subscribers. Those on it stay."
            {...draft.flag('archived')}
          />
        )}
      </div>
    </Card>
  );
}

function Price({ draft }: SectionProps): ReactNode {
  const { per_seat, contact_sales } = draft.values;
  const each = per_seat ? ' for each seat' : '';
  return (
    <Card
      title="Price"
      description="A new price reaches Stripe by itself and applies to new subscriptions. Present subscribers keep theirs."
    >
      <div className="grid gap-4 md:grid-cols-3">
        <TextField
          label="Monthly price"
          required={!contact_sales}
          hint={`Charged each month${each}. With 0, only usage is charged.`}
          {...PRICE_FIELD}
          {...draft.text('monthly_price_cents')}
        />
        <TextField
          label="Annual price"
          hint={`For the whole year${each}. Empty offers no annual billing.`}
          {...PRICE_FIELD}
          {...draft.text('annual_price_cents')}
        />
        <TextField
          label="Trial days"
          hint="0 is no trial. An organization gets one trial, ever."
          {...COUNT_FIELD}
          {...draft.text('trial_days')}
        />
        <Checkbox
          label="Priced per seat"
          hint="Cannot be switched while the plan has subscribers."
          {...draft.flag('per_seat')}
        />
        {per_seat && (
          <>
            <TextField
              label="Fewest seats"
              hint="The smallest subscription."
              {...COUNT_FIELD}
              {...draft.text('min_seats')}
            />
            <TextField
              label="Most seats"
              hint="Empty is unlimited."
              {...LIMIT_FIELD}
              {...draft.text('max_seats')}
            />
          </>
        )}
      </div>
    </Card>
  );
}

function Features({ draft, features }: SectionProps & { features: Feature[] }): ReactNode {
  const values = draft.values.features;
  const set = (key: string, value: boolean | string): void =>
    draft.set({ features: { ...values, [key]: value } });
  const switches = features.filter(({ kind }) => kind === 'boolean');
  const numbers = features.filter(({ kind }) => kind === 'number');
  return (
    <Card
      title="Features"
      description="Shown on the pricing page, and given to your backend as entitlements."
    >
      {switches.length > 0 && (
        <div className="mb-5 grid gap-3 sm:grid-cols-2 lg:grid-cols-3">
          {switches.map(({ key, name }) => (
            <Checkbox
              key={key}
              label={name}
              checked={values[key] === true}
              onChange={({ target }) => set(key, target.checked)}
            />
          ))}
        </div>
      )}
      <div className="grid gap-4 sm:grid-cols-2 lg:grid-cols-3">
        <TextField
          label="API keys"
          hint="How many may be active. Empty is unlimited."
          {...LIMIT_FIELD}
          {...draft.text('max_api_keys')}
        />
        <TextField
          label="Webhook endpoints"
          hint="How many may be registered. Empty is unlimited."
          {...LIMIT_FIELD}
          {...draft.text('max_webhook_endpoints')}
        />
        {numbers.map(({ key, name }) => (
          <TextField
            key={key}
            label={name}
            hint="Empty is unlimited, and 0 is none."
            error={draft.errorOf(`features.${key}`)}
            value={String(values[key] ?? 0)}
            onChange={({ target }) => set(key, target.value)}
            {...LIMIT_FIELD}
          />
        ))}
      </div>
    </Card>
  );
}
