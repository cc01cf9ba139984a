import { z } from 'zod';
import {
  fillFields,
  keyWithPeriod,
  limitFields,
  namedValuesSchema,
  rateFields,
} from '@/lib/api/compatibility/named-fields';
import { planIdOf } from '@/lib/api/compatibility/public-ids';
import { isOnOffer } from '@/lib/domain/billing/plan-change';
import type { Catalog, Plan } from '@/lib/domain/catalog/types';
import { AppError } from '@/lib/domain/errors';
import { isoSeconds } from '@/lib/domain/time';
import { featuresOf, planTerms } from '@/lib/domain/terms';
import type { PlanDates } from '@/lib/services/catalog/get-plan-dates';

const price = z
  .int()
  .nullable()
  .describe('For one seat, on a per-seat plan. Null when it is not sold that way.');

export const planSchema = z.object({
  id: z.string(),
  code: z.string(),
  name: z.string(),
  description: z.string(),
  currency: z.literal('usd'),
  monthly_price_cents: price,
  annual_price_cents: price,
  minimum_seats: z.int(),
  maximum_seats: z.int().nullable(),
  status: z.enum(['active', 'archived']),
  is_public: z.boolean(),
  contact_sales: z.boolean(),
  display_order: z.int().describe('From 1 among the plans on offer; 0 for any other.'),
  features: namedValuesSchema,
  limits: namedValuesSchema,
  metadata: z.record(z.string(), z.unknown()).describe('Always empty.'),
  created_at: z.iso.datetime(),
  updated_at: z.iso.datetime(),
});

export function presentPlan(
  catalog: Catalog,
  dates: PlanDates,
  plan: Plan,
): z.infer<typeof planSchema> {
  const own = dates.get(plan.key);
  if (!own) throw new AppError('EDIT_CONFLICT', 'The catalog changed meanwhile. Ask again.');
  const limits = catalog.presentation.platform?.limits ?? {
    ...limitFields(catalog, keyWithPeriod),
    ...rateFields(catalog),
    webhooks: { plan: 'max_webhook_endpoints' },
  };
  return {
    id: planIdOf(plan),
    code: plan.key,
    name: plan.name,
    description: plan.description,
    currency: 'usd',
    monthly_price_cents: plan.contactSales ? null : plan.monthlyPriceCents,
    annual_price_cents: plan.contactSales ? null : plan.annualPriceCents,
    minimum_seats: plan.minSeats,
    maximum_seats: plan.maxSeats,
    status: plan.archived ? 'archived' : 'active',
    is_public: plan.public,
    contact_sales: plan.contactSales,
    display_order: catalog.plans.filter(isOnOffer).findIndex(({ key }) => key === plan.key) + 1,
    features: featuresOf(catalog, planTerms(plan)),
    limits: fillFields(catalog, planTerms(plan), limits),
    metadata: {},
    created_at: isoSeconds(own.createdAt),
    updated_at: isoSeconds(own.updatedAt),
  };
}

export function presentPlansOnOffer(
  catalog: Catalog,
  dates: PlanDates,
): z.infer<typeof planSchema>[] {
  return catalog.plans.filter(isOnOffer).map((plan) => presentPlan(catalog, dates, plan));
}
