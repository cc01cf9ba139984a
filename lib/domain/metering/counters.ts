import type { PeriodId } from '@/lib/domain/periods/period';
import { getOrCreate } from '@/lib/domain/records';
import type { Bucket } from './buckets';
import { addAmounts, NOTHING, type Amounts, type Basis, type Stretch } from './stretches';

export interface Counter extends Amounts {
  bucket: Bucket;
  meterKey: string;
  /** Only in the bucket that a counter's limit applies to. */
  stretches: Stretch[];
}

/** Where an amount is entered. */
export interface Posting {
  periodId: PeriodId;
  bucket: Bucket;
  meterKey: string;
  /** Its position in the counter. Null for a gauge and for history, which no allowance prices. */
  stretch: number | null;
}

/** A signed line of the ledger. One stands for all that a commit adds to one stretch. */
export interface Entry extends Posting, Amounts {
  cause: 'opening' | 'usage' | 'void';
  price: string | null;
  /** On the first entry of a stretch. */
  basis: Basis | null;
}

/** The counters at hand. They change only by entries, so that the entries can rebuild them. */
export class Counters {
  readonly changed = new Set<Counter>();
  readonly entries: Entry[] = [];
  private readonly buckets = new Map<Bucket, Map<string, Counter>>();
  private readonly open = new Map<Counter, Entry[]>();

  /** A batch asks for one counter many times for each event. */
  private last: Counter | undefined;

  constructor(stored: Counter[]) {
    this.add(stored);
  }

  /** Takes in stored counters. One that is already at hand stays as it is. */
  add(stored: Counter[]): void {
    for (const counter of stored)
      getOrCreate(this.inBucket(counter.bucket), counter.meterKey, () => counter);
  }

  find(bucket: Bucket, meterKey: string): Readonly<Counter> | undefined {
    const { last } = this;
    if (last && last.bucket === bucket && last.meterKey === meterKey) return last;
    return (this.last = this.buckets.get(bucket)?.get(meterKey));
  }

  all(bucket: Bucket): Iterable<Readonly<Counter>> {
    return this.inBucket(bucket).values();
  }

  /** @param basis opens the stretch, if it is new */
  enter(cause: Entry['cause'], posting: Posting, amounts: Amounts, basis?: Basis): void {
    const { periodId, bucket, meterKey, stretch: position } = posting;
    const counter = this.change(bucket, meterKey);
    addAmounts(counter, amounts);
    if (bucket !== periodId) addAmounts(this.change(periodId, meterKey), amounts);

    const opens = basis !== undefined && position === counter.stretches.length;
    if (opens) counter.stretches.push({ basis, ...NOTHING });
    const stretch = position === null ? undefined : counter.stretches[position];
    if (stretch) addAmounts(stretch, amounts);

    const open = getOrCreate(this.open, counter, () => []);
    let entry = open.find(
      (each) => each.stretch === position && each.periodId === periodId && each.cause === cause,
    );
    if (!entry) {
      const price = stretch?.basis.price ?? null;
      entry = {
        units: 0,
        billedUnits: 0,
        chargeNanos: 0n,
        waivedNanos: 0n,
        cause,
        periodId,
        bucket,
        meterKey,
        stretch: position,
        price,
        basis: opens ? basis : null,
      };
      open.push(entry);
      this.entries.push(entry);
    }
    addAmounts(entry, amounts);
  }

  private change(bucket: Bucket, meterKey: string): Counter {
    const known = this.find(bucket, meterKey) as Counter | undefined;
    if (known && this.changed.has(known)) return known;
    const counter = getOrCreate(this.inBucket(bucket), meterKey, () => ({
      bucket,
      meterKey,
      ...NOTHING,
      stretches: [],
    }));
    this.changed.add(counter);
    return counter;
  }

  private inBucket(bucket: Bucket): Map<string, Counter> {
    return getOrCreate(this.buckets, bucket, () => new Map());
  }
}
