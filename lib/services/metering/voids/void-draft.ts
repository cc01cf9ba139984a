import { requireMeter } from '@/lib/domain/catalog/lookup';
import type { Catalog } from '@/lib/domain/catalog/types';
import { LEVEL, quotaBucketOf, type Bucket } from '@/lib/domain/metering/buckets';
import { Counters, type Posting } from '@/lib/domain/metering/counters';
import {
  assertLevelHolds,
  enterVoids,
  splitOpening,
  stretchOfReleased,
  type ReleasedRun,
  type VoidedUnits,
} from '@/lib/domain/metering/voids';
import { getOrCreate } from '@/lib/domain/records';
import { daySpan, monthSpan } from '@/lib/domain/time';
import type { Transaction } from '@/lib/infra/database/types';
import { readCounter, type CounterRow } from '@/lib/services/metering/ledger/rows';
import type { FoundEvent } from './find-events';

export interface VoidTotals {
  events: number;
  units: number;
  creditedNanos: bigint;
}

/** Works out a void on a copy of one organization's counters. It keeps sums, and never the events. */
export class VoidDraft {
  readonly counters = new Counters([]);
  private readonly voided = new Map<string, VoidedUnits>();
  private readonly loaded = new Set<Bucket>();
  private events = 0;

  constructor(
    private readonly db: Transaction,
    private readonly organizationId: string,
    private readonly catalog: Catalog,
  ) {}

  bucketOf({ meterKey, periodId, occurredAt }: FoundEvent): Bucket {
    return quotaBucketOf(requireMeter(this.catalog, meterKey), periodId, occurredAt);
  }

  /** @param events none of them voided yet */
  async add(events: FoundEvent[]): Promise<void> {
    await this.load(events.flatMap((event) => [event.periodId, this.bucketOf(event)]));
    for (const event of events) {
      const { periodId, meterKey, stretch } = event;
      const posting = { periodId, meterKey, stretch, bucket: this.bucketOf(event) };
      if (event.released && posting.bucket !== LEVEL)
        posting.stretch = await this.placeReleased(event, posting);
      const key = `${periodId} ${posting.bucket} ${meterKey} ${posting.stretch}`;
      getOrCreate(this.voided, key, () => ({ ...posting, units: 0 })).units += event.units;
    }
    this.events += events.length;
  }

  /** Prices what is left, and enters the difference in `counters`. */
  finish(): VoidTotals {
    const voided = [...this.voided.values()];
    enterVoids(this.counters, voided);
    return {
      events: this.events,
      units: voided.reduce((sum, { units }) => sum + units, 0),
      creditedNanos: this.counters.entries.reduce((sum, { chargeNanos }) => sum - chargeNanos, 0n),
    };
  }

  /** After `finish`. */
  assertLevelsHold(): void {
    for (const meter of this.catalog.meters) assertLevelHolds(this.counters, meter);
  }

  private async load(buckets: Bucket[]): Promise<void> {
    const missing = [...new Set(buckets)].filter((bucket) => !this.loaded.has(bucket));
    if (missing.length === 0) return;
    const rows = await this.db.$queryRaw<CounterRow[]>`
      SELECT bucket, meter_key AS "meterKey", units::float8, billed_units::float8 AS "billedUnits",
        charge_nanos::text AS "chargeNanos", waived_nanos::text AS "waivedNanos", stretches
      FROM usage_counters WHERE organization_id = ${this.organizationId} AND bucket = ANY(${missing}::text[])`;
    this.counters.add(rows.map(readCounter));
    for (const bucket of missing) this.loaded.add(bucket);
  }

  private async placeReleased(event: FoundEvent, posting: Posting): Promise<number> {
    const stretches = this.counters.find(posting.bucket, posting.meterKey)?.stretches ?? [];
    if (stretches[0]?.billedUnits)
      splitOpening(this.counters, { ...posting, stretch: 0 }, await this.readRuns(posting));
    return event.mode === 'live' ? stretchOfReleased(stretches, event.sequence) : 0;
  }

  private async readRuns({ periodId, bucket, meterKey }: Posting): Promise<ReleasedRun[]> {
    const { start, end } = bucket === periodId ? monthSpan(bucket) : daySpan(bucket);
    return this.db.$queryRaw`
      SELECT max(sequence)::float8 AS through, sum(units)::float8 AS units, sum(billed_units)::float8 AS "billedUnits",
        sum(charge_nanos)::bigint AS "chargeNanos", 0::bigint AS "waivedNanos", max(rate) AS "rateNanos"
      FROM (
        SELECT *, count(*) FILTER (WHERE opens) OVER (ORDER BY sequence) AS run FROM (
          SELECT *, lag(rate) OVER in_order IS NOT NULL AND (units > billed_units OR rate <> lag(rate) OVER in_order) AS opens
          FROM (
            SELECT sequence, units, billed_units, charge_nanos, charge_nanos / nullif(billed_units, 0) AS rate
            FROM usage_events WHERE organization_id = ${this.organizationId} AND meter_key = ${meterKey}
              AND occurred_at >= ${start} AND occurred_at < ${end} AND period_id IS NULL AND mode = 'live' AND units > 0
          ) events WINDOW in_order AS (ORDER BY sequence)
        ) marked
      ) numbered GROUP BY run ORDER BY run`;
  }
}
