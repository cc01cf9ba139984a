import { invalidField } from '@/lib/domain/errors';
import type { Catalog, Meter, Plan } from './types';

export function findPlan(catalog: Catalog, key: string): Plan | undefined {
  return catalog.plans.find((plan) => plan.key === key);
}

/** The plan that an organization's `planKey` stands for; null is the default plan. */
export function planInForce(catalog: Catalog, planKey: string | null): Plan {
  const plan = findPlan(catalog, planKey ?? catalog.defaultPlanKey);
  if (!plan) throw new Error(`The catalog has no plan "${planKey ?? catalog.defaultPlanKey}".`);
  return plan;
}

export function activeMeters(catalog: Catalog): Meter[] {
  return catalog.meters.filter((meter) => !meter.archived);
}

/** Archived meters are found too, since their usage is still on record. */
export function findMeter(catalog: Catalog, key: string): Meter | undefined {
  return catalog.meters.find((meter) => meter.key === key);
}

export function unknownMeterReason(catalog: Catalog, key: string): string {
  const keys = activeMeters(catalog).map((meter) => meter.key);
  return `there is no meter "${key}"; use one of ${keys.join(', ')}`;
}

export function requireMeter(catalog: Catalog, key: string): Meter {
  const meter = findMeter(catalog, key);
  if (!meter) throw invalidField('meter', unknownMeterReason(catalog, key));
  return meter;
}

/** The meter that the product leads with. */
export function primaryMeter(catalog: Catalog): Meter {
  const meters = activeMeters(catalog);
  const meter =
    meters.find(({ key }) => key === catalog.presentation.primary_meter) ??
    meters.find(({ kind }) => kind === 'monthly') ??
    meters[0];
  if (!meter) throw new Error('The catalog has no active meter.');
  return meter;
}
