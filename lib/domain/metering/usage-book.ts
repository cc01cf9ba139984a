import { hasFired, type Alert } from '@/lib/domain/alerts';
import type { Budget } from '@/lib/domain/budget';
import type { Catalog, Meter } from '@/lib/domain/catalog/types';
import { monthOf, oldestOpenMonth, type Month } from '@/lib/domain/time';
import { getOrCreate } from '@/lib/domain/records';
import { allowanceFor, type Allowance, type Terms } from '@/lib/domain/terms';
import { quotaPeriodOf } from './buckets';
import { isRateLimited, rateUse, type RateUse } from './rate-limit';
import type { Counter, Hold, LedgerEvent, RateWindow } from './types';

export interface OperationUse {
  month: Month;
  meterKey: string;
  /** How many names the month has seen, and those of them that the commands at hand use. */
  count: number;
  known: string[];
}

/** What is stored about one organization, as far as the commands at hand can touch it. */
export interface BookState {
  terms: Terms;
  suspended: boolean;
  budget: Budget | null;
  finalizedMonths: Month[];
  counters: Counter[];
  events: LedgerEvent[];
  holds: Hold[];
  rateWindows: RateWindow[];
  operations: OperationUse[];
  alerts: Alert[];
}

export interface Held {
  live: number;
  test: number;
}

const NOTHING_HELD: Held = { live: 0, test: 0 };

/**
 * One organization's working copy inside one transaction. It keeps the books and makes no
 * decision: each command sees what those before it did, and `changes` is what to store.
 */
export class UsageBook {
  readonly changes = {
    events: [] as LedgerEvent[],
    counters: new Set<Counter>(),
    holds: new Set<Hold>(),
    rateWindows: new Map<string, RateWindow>(),
    operations: [] as { month: Month; meterKey: string; operation: string }[],
    alerts: [] as Alert[],
  };
  readonly terms: Terms;
  readonly suspended: boolean;
  readonly budget: Budget | null;
  readonly month: Month;
  openHoldCount = 0;

  private readonly counters = new Map<string, Map<string, Counter>>();
  private readonly allowances = new Map<Meter, Allowance>();
  private readonly held = new Map<string, Held>();
  private readonly events: Map<string, LedgerEvent>;
  private readonly holds: Map<string, Hold>;
  private readonly oldestOpenMonth: Month;

  constructor(
    readonly catalog: Catalog,
    readonly now: Date,
    private readonly state: BookState,
  ) {
    this.terms = state.terms;
    this.suspended = state.suspended;
    this.budget = state.budget;
    this.month = monthOf(now);
    this.oldestOpenMonth = oldestOpenMonth(now);
    this.events = new Map(state.events.map((event) => [event.id, event]));
    this.holds = new Map(state.holds.map((hold) => [hold.id, hold]));
    for (const counter of state.counters) {
      this.countersIn(counter.period).set(counter.meterKey, counter);
    }
    for (const hold of state.holds) if (this.isOpen(hold)) this.reserve(hold, 1);
  }

  allowance(meter: Meter): Allowance {
    return getOrCreate(this.allowances, meter, () => allowanceFor(this.terms, meter));
  }

  isClosed(month: Month): boolean {
    return month < this.oldestOpenMonth || this.state.finalizedMonths.includes(month);
  }

  used(meter: Meter, at: Date): number {
    return this.counter(quotaPeriodOf(meter, at), meter)?.units ?? 0;
  }

  counter(period: string, meter: Meter): Readonly<Counter> | undefined {
    return this.counters.get(period)?.get(meter.key);
  }

  spendNanos(month: Month): bigint {
    let total = 0n;
    for (const counter of this.countersIn(month).values()) total += counter.chargeNanos;
    return total;
  }

  /** Holds settle now or later, so they take no room in a period that is over. */
  heldAt(meter: Meter, at: Date): Held {
    const held = this.held.get(meter.key);
    return held && quotaPeriodOf(meter, at) >= quotaPeriodOf(meter, this.now) ? held : NOTHING_HELD;
  }

  findEvent(id: string): LedgerEvent | undefined {
    return this.events.get(id);
  }

  findHold(id: string): Hold | undefined {
    return this.holds.get(id);
  }

  isOpen(hold: Hold): boolean {
    return hold.status === 'open' && hold.expiresAt > this.now;
  }

  rateUse(meter: Meter): Record<RateUse['span'], RateUse> {
    return rateUse(this.allowance(meter), this.rateWindow(meter), this.now);
  }

  operationUse(meter: Meter, month: Month): OperationUse {
    const { operations } = this.state;
    let use = operations.find((known) => known.meterKey === meter.key && known.month === month);
    if (!use) operations.push((use = { month, meterKey: meter.key, count: 0, known: [] }));
    return use;
  }

  addEvent(meter: Meter, event: LedgerEvent): void {
    this.events.set(event.id, event);
    this.changes.events.push(event);
    const month = monthOf(event.occurredAt);
    this.addToCounter(month, event);
    if (meter.kind !== 'monthly') this.addToCounter(quotaPeriodOf(meter, event.occurredAt), event);
    this.noteOperation(meter, month, event.operation);
  }

  addHold(meter: Meter, hold: Hold): void {
    this.holds.set(hold.id, hold);
    this.changes.holds.add(hold);
    this.reserve(hold, 1);
    this.noteOperation(meter, this.month, hold.operation);
  }

  closeHold(hold: Hold, outcome: Pick<Hold, 'status' | 'settledQuantity'>): void {
    this.reserve(hold, -1);
    this.changes.holds.add(Object.assign(hold, outcome));
  }

  countTowardRate(meter: Meter, units: number): void {
    if (units <= 0 || !isRateLimited(this.allowance(meter))) return;
    const { minute, hour } = this.rateUse(meter);
    const lastAt = this.rateWindow(meter)?.lastAt;
    this.changes.rateWindows.set(meter.key, {
      meterKey: meter.key,
      lastAt: lastAt && lastAt > this.now ? lastAt : this.now,
      minuteUnits: minute.used + units,
      hourUnits: hour.used + units,
    });
  }

  hasRaised(alert: Omit<Alert, 'used'>): boolean {
    return hasFired(this.state.alerts, alert);
  }

  raise(alert: Alert): void {
    if (this.hasRaised(alert)) return;
    this.state.alerts.push(alert);
    this.changes.alerts.push(alert);
  }

  private rateWindow(meter: Meter): RateWindow | undefined {
    return (
      this.changes.rateWindows.get(meter.key) ??
      this.state.rateWindows.find(({ meterKey }) => meterKey === meter.key)
    );
  }

  private countersIn(period: string): Map<string, Counter> {
    return getOrCreate(this.counters, period, () => new Map());
  }

  private addToCounter(period: string, event: LedgerEvent): void {
    const { meterKey } = event;
    const counter = getOrCreate(this.countersIn(period), meterKey, () => ({
      period,
      meterKey,
      units: 0,
      billedUnits: 0,
      chargeNanos: 0n,
    }));
    counter.units += event.units;
    counter.billedUnits += event.billedUnits;
    counter.chargeNanos += event.chargeNanos;
    this.changes.counters.add(counter);
  }

  private noteOperation(meter: Meter, month: Month, operation: string): void {
    if (!meter.anyOperation || operation === '') return;
    const use = this.operationUse(meter, month);
    if (use.known.includes(operation)) return;
    use.known.push(operation);
    use.count += 1;
    this.changes.operations.push({ month, meterKey: meter.key, operation });
  }

  private reserve(hold: Hold, sign: 1 | -1): void {
    const held = getOrCreate(this.held, hold.meterKey, () => ({ ...NOTHING_HELD }));
    held[hold.mode] += sign * hold.quantity * hold.weight;
    this.openHoldCount += sign;
  }
}
