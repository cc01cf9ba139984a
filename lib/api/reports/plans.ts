import { z } from 'zod';
import {
  featureFields,
  fillFields,
  keyWithPeriod,
  limitFields,
  namedValuesSchema,
  rateFields,
  type NamedFields,
} from '@/lib/api/compatibility/named-fields';
import { planIdOf } from '@/lib/api/compatibility/public-ids';
import { isOnOffer } from '@/lib/domain/billing/plan-change';
import type { Catalog, Plan } from '@/lib/domain/catalog/types';
import { notFound } from '@/lib/domain/errors';
import { centsToDollars } from '@/lib/domain/money';
import { planTerms, type Terms } from '@/lib/domain/terms';

const price = z.number().nullable().describe('Dollars. Null when it is not sold that way.');

export function dollarsOrNull(cents: number | null): number | null {
  return cents === null ? null : centsToDollars(cents);
}

function everyLimitAndFeature(catalog: Catalog): NamedFields {
  return {
    ...limitFields(catalog, (meter) =>
      meter.kind === 'daily' ? `max_${keyWithPeriod(meter)}` : `max_${meter.key}`,
    ),
    ...featureFields(catalog),
  };
}

const planSummarySchema = z.object({
  id: z.string(),
  name: z.string(),
  price_monthly: price,
  features: namedValuesSchema,
});

function presentSummary(
  catalog: Catalog,
  plan: Plan,
  fields = everyLimitAndFeature(catalog),
): z.infer<typeof planSummarySchema> {
  return {
    id: plan.key,
    name: plan.name,
    price_monthly: dollarsOrNull(plan.monthlyPriceCents),
    features: fillFields(catalog, planTerms(plan), fields),
  };
}

export const plansSchema = z.object({ plans: z.array(planSummarySchema) });

export function presentPlans(catalog: Catalog): z.infer<typeof plansSchema> {
  const fields = catalog.presentation.reports?.plan_summary;
  return {
    plans: catalog.plans.filter(isOnOffer).map((plan) => presentSummary(catalog, plan, fields)),
  };
}

export const planDetailsSchema = planSummarySchema.extend({
  description: z.string(),
  price_yearly: price,
  rate_limits: namedValuesSchema,
});

export function presentPlanDetails(
  catalog: Catalog,
  id: string,
): z.infer<typeof planDetailsSchema> {
  const listed = catalog.plans.filter(isOnOffer);
  const plan = listed.find(({ key }) => key === id) ?? listed.find((each) => planIdOf(each) === id);
  if (!plan) throw notFound('plan');
  return {
    ...presentSummary(catalog, plan, catalog.presentation.reports?.plan_details),
    description: plan.description,
    price_yearly: plan.monthlyPriceCents === 0 ? 0 : dollarsOrNull(plan.annualPriceCents),
    rate_limits: fillFields(catalog, planTerms(plan), rateFields(catalog)),
  };
}

interface OwnTerms {
  catalog: Catalog;
  terms: Terms;
}

export const featuresSchema = z.object({ plan: z.string(), features: namedValuesSchema });

export function presentFeatures({ catalog, terms }: OwnTerms): z.infer<typeof featuresSchema> {
  const fields = catalog.presentation.reports?.features ?? featureFields(catalog);
  return { plan: terms.plan.key, features: fillFields(catalog, terms, fields) };
}

export const limitsSchema = z.object({ plan: z.string(), limits: namedValuesSchema });

export function presentLimits({ catalog, terms }: OwnTerms): z.infer<typeof limitsSchema> {
  const fields = catalog.presentation.reports?.limits ?? {
    ...limitFields(catalog, (meter) => `max_${keyWithPeriod(meter)}`),
    ...rateFields(catalog),
    max_api_keys: { plan: 'max_api_keys' },
  };
  return { plan: terms.plan.key, limits: fillFields(catalog, terms, fields) };
}
