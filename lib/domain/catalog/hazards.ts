import { findMeter, findPlan } from './lookup';
import type { Catalog } from './types';

/** Stored data that may depend on a part of the catalog. */
export type Dependent =
  | { on: 'meter_usage' | 'meter_overrides' | 'billed_overrides'; meterKey: string }
  | { on: 'operation_usage'; meterKey: string; operationKey: string }
  | { on: 'feature_overrides'; featureKey: string }
  | { on: 'plan_records' | 'plan_subscribers' | 'plan_checkouts'; planKey: string };

/** A part of an edit that is safe only while nothing stored depends on it. */
export type Hazard = Dependent & { field: string; refusal: string; remedy: string };

const ARCHIVE = 'Archive it instead.';
const AWAIT_CHECKOUTS = 'Archive it, and try again in a day.';
const CLEAR_OVERRIDES = 'Remove those overrides first.';

export function hazardsOf(before: Catalog, after: Catalog): Hazard[] {
  return [
    ...meterHazards(before, after),
    ...featureHazards(before, after),
    ...planHazards(before, after),
  ];
}

function* meterHazards(before: Catalog, after: Catalog): Generator<Hazard> {
  for (const { key: meterKey, kind, operations } of before.meters) {
    const next = findMeter(after, meterKey);
    const field = `meters.${meterKey}`;
    if (!next) {
      const removal = { meterKey, field, refusal: `The meter "${meterKey}" cannot be removed` };
      yield { ...removal, on: 'meter_usage', remedy: ARCHIVE };
      yield { ...removal, on: 'meter_overrides', remedy: CLEAR_OVERRIDES };
      continue;
    }
    if (next.kind !== kind) {
      const refusal = `The meter "${meterKey}" cannot change from ${kind} to ${next.kind}`;
      const change = { meterKey, field: `${field}.kind`, refusal };
      yield { ...change, on: 'meter_usage', remedy: 'Archive it and add a new meter.' };
      if (next.kind === 'gauge')
        yield { ...change, on: 'billed_overrides', remedy: CLEAR_OVERRIDES };
    }
    for (const { key: operationKey } of operations) {
      if (next.operations.some(({ key }) => key === operationKey)) continue;
      yield {
        on: 'operation_usage',
        meterKey,
        operationKey,
        field: `${field}.operations.${operationKey}`,
        refusal: `The operation "${operationKey}" of "${meterKey}" cannot be removed`,
        remedy: ARCHIVE,
      };
    }
  }
}

function* featureHazards(before: Catalog, after: Catalog): Generator<Hazard> {
  for (const { key: featureKey, kind } of before.features) {
    const next = after.features.find(({ key }) => key === featureKey);
    if (next?.kind === kind) continue;
    yield {
      on: 'feature_overrides',
      featureKey,
      field: `features.${featureKey}`,
      refusal: `The feature "${featureKey}" cannot ${next ? 'change its kind' : 'be removed'}`,
      remedy: CLEAR_OVERRIDES,
    };
  }
}

function* planHazards(before: Catalog, after: Catalog): Generator<Hazard> {
  for (const { key: planKey, perSeat } of before.plans) {
    const next = findPlan(after, planKey);
    const field = `plans.${planKey}`;
    if (!next) {
      const refusal = `The plan "${planKey}" cannot be removed`;
      yield { on: 'plan_records', planKey, field, refusal, remedy: ARCHIVE };
      yield { on: 'plan_checkouts', planKey, field, refusal, remedy: AWAIT_CHECKOUTS };
    } else if (next.perSeat !== perSeat) {
      const refusal = `The plan "${planKey}" cannot switch between flat and per-seat prices`;
      const change = { planKey, field: `${field}.per_seat`, refusal };
      yield { ...change, on: 'plan_subscribers', remedy: 'Archive it and add a new plan.' };
      yield { ...change, on: 'plan_checkouts', remedy: AWAIT_CHECKOUTS };
    }
  }
}
