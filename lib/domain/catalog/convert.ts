import { z } from 'zod';
import { isFields } from '@/lib/domain/changes';
import { AppError, validationProblem } from '@/lib/domain/errors';
import { nanosToDollars } from '@/lib/domain/money';
import { flatPrice, unitRateNanos } from '@/lib/domain/pricing/price';
import { mapValues } from '@/lib/domain/records';
import { assertConsistent } from './consistency';
import {
  catalogDocumentSchema,
  type CatalogDocument,
  type MeterDocument,
  type PlanDocument,
  type meterDocumentSchema,
  type planDocumentSchema,
} from './document';
import type { Catalog, Meter, Plan } from './types';

/** Reads a catalog document, or throws an error that names the field at fault. */
export function parseCatalog(value: unknown): Catalog {
  const { data: document, error } = catalogDocumentSchema.safeParse(value);
  if (error) {
    const issues = error.issues.map((issue) => ({ ...issue, path: pathByKeys(value, issue.path) }));
    throw AppError.from(validationProblem(new z.ZodError(issues), 'catalog'));
  }
  const catalog: Catalog = {
    defaultPlanKey: document.default_plan,
    meters: document.meters.map(toMeter),
    features: document.features,
    plans: document.plans.map(toPlan),
    presentation: document.presentation,
  };
  assertConsistent(catalog);
  return catalog;
}

/** `plans.pro.name` is easier to find in a file than `plans.3.name`. */
function pathByKeys(value: unknown, [step, ...rest]: PropertyKey[]): PropertyKey[] {
  if (step === undefined) return [];
  const item = (value as Record<PropertyKey, unknown> | undefined)?.[step];
  const key = typeof step === 'number' && isFields(item) ? item.key : undefined;
  return [typeof key === 'string' && key !== '' ? key : step, ...pathByKeys(item, rest)];
}

export function toMeter(document: z.output<typeof meterDocumentSchema>): Meter {
  const { rate_usd, any_operation, count_failed, ...meter } = document;
  return {
    ...meter,
    price: flatPrice(rate_usd),
    countFailed: count_failed,
    anyOperation: any_operation,
  };
}

export function toPlan(plan: z.output<typeof planDocumentSchema>): Plan {
  return {
    key: plan.key,
    name: plan.name,
    description: plan.description,
    monthlyPriceCents: plan.monthly_price_cents,
    annualPriceCents: plan.annual_price_cents,
    perSeat: plan.per_seat,
    minSeats: plan.min_seats,
    maxSeats: plan.max_seats,
    trialDays: plan.trial_days,
    usagePeriod: plan.usage_period,
    allowanceChange: plan.allowance_change,
    spendLimitCents: plan.spend_limit_cents,
    trialSpendLimitCents: plan.trial_spend_limit_cents,
    invoiceThresholdCents: plan.invoice_threshold_cents,
    public: plan.public,
    contactSales: plan.contact_sales,
    archived: plan.archived,
    maxApiKeys: plan.max_api_keys,
    maxWebhookEndpoints: plan.max_webhook_endpoints,
    features: plan.features,
    allowances: mapValues(plan.allowances, (allowance) => ({
      limit: allowance.limit,
      policy: allowance.policy,
      price: allowance.rate_usd === null ? null : flatPrice(allowance.rate_usd),
      perSeat: allowance.per_seat,
      perMinute: allowance.per_minute,
      perHour: allowance.per_hour,
    })),
  };
}

export function toDocument(catalog: Catalog): CatalogDocument {
  return {
    format: 1,
    default_plan: catalog.defaultPlanKey,
    meters: catalog.meters.map(meterDocument),
    features: catalog.features,
    plans: catalog.plans.map(planDocument),
    presentation: catalog.presentation,
  };
}

function meterDocument(meter: Meter): MeterDocument {
  const { key, name, unit, kind, operations, archived } = meter;
  return {
    key,
    name,
    unit,
    kind,
    aggregation: meter.aggregation,
    count_failed: meter.countFailed,
    rate_usd: nanosToDollars(unitRateNanos(meter.price)),
    any_operation: meter.anyOperation,
    archived,
    operations,
  };
}

function planDocument(plan: Plan): PlanDocument {
  return {
    key: plan.key,
    name: plan.name,
    description: plan.description,
    monthly_price_cents: plan.monthlyPriceCents,
    annual_price_cents: plan.annualPriceCents,
    per_seat: plan.perSeat,
    min_seats: plan.minSeats,
    max_seats: plan.maxSeats,
    trial_days: plan.trialDays,
    usage_period: plan.usagePeriod,
    allowance_change: plan.allowanceChange,
    spend_limit_cents: plan.spendLimitCents,
    trial_spend_limit_cents: plan.trialSpendLimitCents,
    invoice_threshold_cents: plan.invoiceThresholdCents,
    public: plan.public,
    contact_sales: plan.contactSales,
    archived: plan.archived,
    max_api_keys: plan.maxApiKeys,
    max_webhook_endpoints: plan.maxWebhookEndpoints,
    features: plan.features,
    allowances: mapValues(plan.allowances, (allowance) => ({
      limit: allowance.limit,
      policy: allowance.policy,
      rate_usd: allowance.price && nanosToDollars(unitRateNanos(allowance.price)),
      per_seat: allowance.perSeat,
      per_minute: allowance.perMinute,
      per_hour: allowance.perHour,
    })),
  };
}
