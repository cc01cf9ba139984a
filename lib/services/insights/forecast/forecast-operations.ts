import type { Meter } from '@/lib/domain/catalog/types';
import { AppError, invalidField } from '@/lib/domain/errors';
import type { MeterForecast } from '@/lib/domain/forecast/forecast';
import { RECENT } from '@/lib/domain/forecast/history';
import { projectMonth } from '@/lib/domain/forecast/project-month';
import {
  projectOperations,
  type OperationProjection,
} from '@/lib/domain/forecast/project-operations';
import { weightOf } from '@/lib/domain/metering/measure';
import { getOrCreate } from '@/lib/domain/records';
import { operationName } from '@/lib/domain/reports/operation-name';
import { mapInTurns } from '@/lib/infra/take-turns';
import type { Context } from '@/lib/services/context';
import { readRollups } from '@/lib/services/metering/ledger/read-rollups';
import { getMeterForecast, lookback } from './get-forecast';

export interface OperationForecast extends OperationProjection {
  name: string;
}

/** A monthly meter's operations with recent usage, largest first. They add up to `whole`. */
export async function forecastOperations(
  ctx: Context,
  organizationId: string,
  whole: MeterForecast,
  alsoListed: string[] = [],
): Promise<OperationForecast[]> {
  const { meter } = whole;
  if (meter.kind !== 'monthly') return [];
  const now = ctx.clock.now();
  const { recent, days, dayFor } = lookback(now, RECENT.from);
  const scope = { organizationId, meterKeys: [meter.key], period: recent };
  const series = new Map(alsoListed.map((operation) => [operation, days.map(() => 0)]));
  const positions = new Map(days.map((day, index) => [day, index]));
  for (const row of await readRollups(ctx, scope, ['operation', 'day'])) {
    const daily = getOrCreate(series, row.operation, () => days.map(() => 0));
    const index = positions.get(dayFor(row)) ?? 0;
    daily[index] = (daily[index] ?? 0) + row.units;
  }
  const parts = await mapInTurns(series, ([operation, daily]) => ({
    operation,
    ...projectMonth(daily, now),
  }));
  return projectOperations(parts, { unit: meter.unit, whole }, now)
    .filter(({ operation, projected }) => projected > 0 || alsoListed.includes(operation))
    .map((projection) => ({ ...projection, name: operationName(meter, projection.operation) }))
    .sort((a, b) => b.projected - a.projected || (a.operation < b.operation ? -1 : 1));
}

/** One operation, with the meter whose allowance it draws on. */
export async function getOperationForecast(
  ctx: Context,
  organizationId: string,
  meterKey: string,
  operation: string,
): Promise<{ whole: MeterForecast; part: OperationForecast }> {
  const whole = await getMeterForecast(ctx, organizationId, meterKey);
  assertOperation(whole.meter, operation);
  const parts = await forecastOperations(ctx, organizationId, whole, [operation]);
  const part = parts.find((candidate) => candidate.operation === operation);
  if (!part) throw invalidField('operation', 'only a monthly meter is forecast by operation');
  return { whole, part };
}

function assertOperation(meter: Meter, operation: string): void {
  if (meter.operations.some(({ key }) => key === operation)) return;
  const weight = weightOf(meter, operation);
  if (typeof weight !== 'number') throw AppError.from(weight);
}
