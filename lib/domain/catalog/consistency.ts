import { invalidField } from '@/lib/domain/errors';
import { activeMeters, findMeter, findPlan } from './lookup';
import type { Catalog, FeatureValue, Plan, Policy } from './types';

/** Checks what no single field can: that the catalog's parts agree with each other. */
export function assertConsistent(catalog: Catalog): void {
  assertUniqueKeys('meters', catalog.meters);
  assertUniqueKeys('features', catalog.features);
  assertUniqueKeys('plans', catalog.plans);
  if (activeMeters(catalog).length === 0) {
    throw invalidField('meters', 'at least one meter must be active');
  }
  for (const meter of catalog.meters) {
    const field = `meters.${meter.key}.operations`;
    assertUniqueKeys(field, meter.operations);
    if (meter.kind === 'gauge' && (meter.operations.length > 0 || meter.anyOperation)) {
      throw invalidField(field, 'only counters have operations');
    }
  }
  for (const plan of catalog.plans) assertPlan(catalog, plan);

  const fallback = findPlan(catalog, catalog.defaultPlanKey);
  if (!fallback || !canBeDefault(fallback)) {
    throw invalidField(
      'default_plan',
      'must name a plan that costs 0, and is neither archived nor contact-sales',
    );
  }
}

export function canBeDefault(plan: Plan): boolean {
  return plan.monthlyPriceCents === 0 && !plan.archived && !plan.contactSales;
}

export function assertAllowance(
  catalog: Catalog,
  field: string,
  meterKey: string,
  policy: Policy | undefined,
): void {
  const meter = findMeter(catalog, meterKey);
  if (!meter) throw invalidField(field, `there is no meter "${meterKey}"`);
  if (meter.kind === 'gauge' && policy === 'bill') {
    throw invalidField(field, 'a gauge cannot be billed: each rise would be charged again');
  }
}

export function assertFeatureValue(
  catalog: Catalog,
  field: string,
  featureKey: string,
  value: FeatureValue,
): void {
  const feature = catalog.features.find(({ key }) => key === featureKey);
  if (!feature) throw invalidField(field, `there is no feature "${featureKey}"`);
  if ((feature.kind === 'boolean') !== (typeof value === 'boolean')) {
    const wanted = feature.kind === 'boolean' ? 'true or false' : 'a number, or null for unlimited';
    throw invalidField(field, `must be ${wanted}`);
  }
}

function assertPlan(catalog: Catalog, plan: Plan): void {
  const field = `plans.${plan.key}`;
  if (!plan.contactSales && plan.monthlyPriceCents === null) {
    throw invalidField(
      `${field}.monthly_price_cents`,
      'is needed unless the plan is contact-sales',
    );
  }
  if (plan.maxSeats !== null && plan.maxSeats < plan.minSeats) {
    throw invalidField(`${field}.max_seats`, 'must not be below min_seats');
  }
  for (const [key, { policy }] of Object.entries(plan.allowances)) {
    assertAllowance(catalog, `${field}.allowances.${key}`, key, policy);
  }
  for (const [key, value] of Object.entries(plan.features)) {
    assertFeatureValue(catalog, `${field}.features.${key}`, key, value);
  }
}

function assertUniqueKeys(field: string, items: { key: string }[]): void {
  const keys = items.map(({ key }) => key);
  const repeated = keys.find((key, index) => keys.indexOf(key) !== index);
  if (repeated !== undefined) throw invalidField(field, `the key "${repeated}" is used twice`);
}
