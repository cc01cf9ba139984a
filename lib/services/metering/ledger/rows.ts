import type { Counter } from '@/lib/domain/metering/counters';
import type { Stretch } from '@/lib/domain/metering/stretches';
import type { PeriodRecord } from '@/lib/domain/periods/timeline';

/** A row as JSON: times are text, and so are nano-dollars, which a JSON number would round. */
export type AsJson<Row> = {
  [Key in keyof Row]: NonNullable<Row[Key]> extends Date | bigint
    ? string | Extract<Row[Key], null>
    : Row[Key];
};

export type CounterRow = AsJson<Omit<Counter, 'stretches'>> & { stretches: AsJson<Stretch>[] };

/** For `JSON.stringify`, which a replacer would make several times slower. */
export function writeNanos<Row extends { chargeNanos: bigint; waivedNanos?: bigint }>(
  row: Row,
): AsJson<Row> {
  return {
    ...row,
    chargeNanos: String(row.chargeNanos),
    waivedNanos: row.waivedNanos?.toString(),
  } as AsJson<Row>;
}

export function readNanos<Row extends Record<'chargeNanos' | 'waivedNanos', string>>(
  row: Row,
): Omit<Row, 'chargeNanos' | 'waivedNanos'> & Record<'chargeNanos' | 'waivedNanos', bigint> {
  return { ...row, chargeNanos: BigInt(row.chargeNanos), waivedNanos: BigInt(row.waivedNanos) };
}

/** Field by field: a spread gives objects that are slow to update, and these change with each event. */
export function readCounter(row: CounterRow): Counter {
  return {
    units: row.units,
    billedUnits: row.billedUnits,
    chargeNanos: BigInt(row.chargeNanos),
    waivedNanos: BigInt(row.waivedNanos),
    bucket: row.bucket,
    meterKey: row.meterKey,
    stretches: row.stretches.map(({ units, billedUnits, chargeNanos, waivedNanos, basis }) => ({
      units,
      billedUnits,
      chargeNanos: BigInt(chargeNanos),
      waivedNanos: BigInt(waivedNanos),
      basis,
    })),
  };
}

export function readPeriod(row: AsJson<PeriodRecord>): PeriodRecord {
  return {
    ...row,
    start: new Date(row.start),
    end: new Date(row.end),
    anchor: readDate(row.anchor),
    closedAt: readDate(row.closedAt),
  };
}

export function readDate(text: string | null): Date | null {
  return text === null ? null : new Date(text);
}
