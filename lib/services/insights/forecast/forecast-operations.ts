import type { Meter } from '@/lib/domain/catalog/types';
import { AppError, invalidField } from '@/lib/domain/errors';
import type { MeterForecast } from '@/lib/domain/forecast/forecast';
import { RECENT } from '@/lib/domain/forecast/history';
import { projectPeriod } from '@/lib/domain/forecast/project-period';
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
import { getMeterForecast } from './get-forecast';
import { lookback, type DayRow } from './usage-series';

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
  const moment = { now: whole.now, period: whole.period };
  const past = lookback(moment, RECENT.from);
  const scope = { organizationId, meterKeys: [meter.key], period: past.recent };
  const groups = new Map<string, DayRow[]>(alsoListed.map((operation) => [operation, []]));
  for (const row of await readRollups(ctx, scope, ['operation', 'day', 'periodId'])) {
    getOrCreate(groups, row.operation, () => []).push(row);
  }
  const parts = await mapInTurns(groups, ([operation, rows]) => ({
    operation,
    ...projectPeriod(past.series(rows), moment),
  }));
  return projectOperations(parts, { unit: meter.unit, whole }, moment)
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
