import { hasFired, type Alert, type RaisedAlert, type Refusal, roundOf } from '@/lib/domain/alerts';
import type { Budget } from '@/lib/domain/budget';
import { findMeter } from '@/lib/domain/catalog/lookup';
import type { Catalog, Meter } from '@/lib/domain/catalog/types';
import type { PeriodId } from '@/lib/domain/periods/period';
import { Timeline, type PeriodRecord } from '@/lib/domain/periods/timeline';
import { getOrCreate } from '@/lib/domain/records';
import { isSuspended, type Allowance, type Terms } from '@/lib/domain/terms';
import { LEVEL } from './buckets';
import { Counters, type Counter } from './counters';
import { footingOf, type Footing } from './footing';
import { isRateLimited, rateUse, windowAfter, type RateUse } from './rate-limit';
import { allowanceLeft, type Stretch } from './stretches';
import { stintAt, type Stint, type TermsHistory } from './terms-history';
import type { Hold, LedgerEvent, RateWindow, StoredEvent } from './types';

export interface OperationUse {
  periodId: PeriodId;
  meterKey: string;
  /** How many names the period has seen, and those of them that the commands at hand use. */
  count: number;
  known: string[];
}

export interface Held {
  live: number;
  test: number;
}

/** What is stored about one organization, as far as the commands at hand can touch it. */
export interface BookState {
  organizationId: string;
  history: TermsHistory;
  periods: PeriodRecord[];
  budget: Budget | null;
  counters: Counter[];
  events: StoredEvent[];
  /** Those that the commands name, open or not. */
  holds: Hold[];
  /** All open holds, by meter. */
  held: (Held & { meterKey: string; ids: string[] })[];
  rateWindows: RateWindow[];
  operations: OperationUse[];
  alerts: RaisedAlert[];
}

const NOTHING_HELD: Held = { live: 0, test: 0 };
const NO_STRETCHES: Stretch[] = [];

/**
 * One organization's working copy inside one transaction. It keeps the books and makes no
 * decision: each command sees what those before it did, and `changes` is what to store.
 */
export class UsageBook {
  readonly changes = {
    events: [] as LedgerEvent[],
    periods: new Set<PeriodRecord>(),
    holds: new Set<Hold>(),
    rateWindows: new Map<string, RateWindow>(),
    operations: [] as { periodId: PeriodId; meterKey: string; operation: string }[],
    alerts: [] as RaisedAlert[],
    lapsedAlerts: [] as RaisedAlert[],
    interimDue: false,
  };
  readonly organizationId: string;
  readonly budget: Budget | null;
  readonly counters: Counters;
  /** It reaches back only as far as the commands at hand. For more, read the whole timeline. */
  readonly timeline: Timeline;
  /** These four are the present ones. */
  readonly catalog: Catalog;
  readonly terms: Terms;
  readonly suspended: boolean;
  readonly period: PeriodRecord;
  readonly openHoldIds: Set<string>;

  private readonly stint: Stint;
  private readonly footings = new Map<Meter, Footing[]>();
  private readonly held: Map<string, Held>;
  private readonly events: Map<string, StoredEvent>;
  private readonly holds: Map<string, Hold>;

  constructor(
    readonly now: Date,
    private readonly state: BookState,
  ) {
    this.organizationId = state.organizationId;
    this.budget = state.budget;
    this.counters = new Counters(state.counters);
    this.timeline = new Timeline(state.periods);
    this.stint = stintAt(state.history, now, now);
    this.catalog = this.stint.catalog;
    this.terms = this.stint.terms;
    this.suspended = isSuspended(this.stint, now);
    this.period = this.timeline.at(now);
    this.openHoldIds = new Set(state.held.flatMap(({ ids }) => ids));
    this.held = new Map(state.held.map(({ meterKey, live, test }) => [meterKey, { live, test }]));
    this.events = new Map(state.events.map((event) => [event.id, event]));
    this.holds = new Map(state.holds.map((hold) => [hold.id, hold]));
  }

  footing(meter: Meter, at = this.now): Footing {
    const ms = at.getTime();
    const known = getOrCreate(this.footings, meter, () => []);
    for (const footing of known) if (footing.fromMs <= ms && ms < footing.toMs) return footing;
    let stint = at === this.now ? this.stint : stintAt(this.state.history, at, this.now);
    // A meter that did not exist yet has only today's terms.
    if (!findMeter(stint.catalog, meter.key))
      stint = { ...this.stint, fromMs: stint.fromMs, toMs: stint.toMs };
    const footing = footingOf(meter, this.timeline.at(at), stint, at);
    known.unshift(footing);
    return footing;
  }

  allowance(meter: Meter): Allowance {
    return this.footing(meter).allowance;
  }

  used(meter: Meter, at = this.now): number {
    return this.usedIn(this.footing(meter, at));
  }

  usedIn({ bucket, meter }: Footing): number {
    return this.counters.find(bucket, meter.key)?.units ?? 0;
  }

  stretches({ bucket, meter }: Pick<Footing, 'bucket' | 'meter'>): readonly Stretch[] {
    return this.counters.find(bucket, meter.key)?.stretches ?? NO_STRETCHES;
  }

  /** What the allowance still covers, holds aside. Below zero when usage has passed it unbilled. */
  left(footing: Footing): number {
    if (footing.bucket === LEVEL)
      return (footing.allowance.limit ?? Infinity) - this.usedIn(footing);
    return allowanceLeft(this.stretches(footing), footing.basis.live);
  }

  /**
   * The total of `used` at which the allowance runs out. It is the limit, unless units were billed
   * under another limit or a lower plan began in this period.
   */
  reach(meter: Meter, footing = this.footing(meter)): number | null {
    const { limit } = footing.allowance;
    if (limit === null) return null;
    const left = this.left(footing);
    let reach = this.usedIn(footing) + left;
    if (left > 0) return reach;
    for (const { basis, billedUnits } of this.stretches(footing)) {
      // The first release did not store the limit that it billed under.
      if ((basis.limit ?? limit) === limit) reach -= billedUnits;
    }
    return Math.max(limit, reach);
  }

  /** The meter's figures for the whole period, however often it resets. */
  periodTotal(meter: Meter, periodId = this.period.id): Readonly<Counter> | undefined {
    return this.counters.find(periodId, meter.key);
  }

  spendNanos(periodId = this.period.id): bigint {
    let total = 0n;
    for (const counter of this.counters.all(periodId)) total += counter.chargeNanos;
    return total;
  }

  /** Holds settle now or later, so they take no room in a bucket that is over. */
  heldIn({ meter, bucket }: Footing): Held {
    const held = this.held.get(meter.key);
    return held && bucket >= this.footing(meter).bucket ? held : NOTHING_HELD;
  }

  findEvent(id: string): StoredEvent | undefined {
    return this.events.get(id);
  }

  findHold(id: string): Hold | undefined {
    return this.holds.get(id);
  }

  rateUse(meter: Meter): Record<RateUse['span'], RateUse> {
    return rateUse(this.allowance(meter), this.rateWindow(meter), this.now);
  }

  /** @param countedAt for units that are given back */
  countTowardRate(meter: Meter, units: number, countedAt?: Date): void {
    const allowance = this.allowance(meter);
    if (units === 0 || !isRateLimited(allowance)) return;
    const state = { allowance, window: this.rateWindow(meter), now: this.now };
    this.changes.rateWindows.set(meter.key, windowAfter(meter.key, state, units, countedAt));
  }

  private rateWindow(meter: Meter): RateWindow | undefined {
    return (
      this.changes.rateWindows.get(meter.key) ??
      this.state.rateWindows.find(({ meterKey }) => meterKey === meter.key)
    );
  }

  operationUse(meter: Meter, periodId: PeriodId): OperationUse {
    const { operations } = this.state;
    let use = operations.find(
      (known) => known.meterKey === meter.key && known.periodId === periodId,
    );
    if (!use) operations.push((use = { periodId, meterKey: meter.key, count: 0, known: [] }));
    return use;
  }

  addEvent(meter: Meter, period: PeriodRecord, event: LedgerEvent): void {
    this.events.set(event.id, event);
    this.changes.events.push(event);
    this.keepPeriod(period);
    // What an earlier period is charged after its statement waits for this one's. So do included
    // units, if their renewal was never paid.
    if (period !== this.period && event.mode === 'live') this.keepPeriod(this.period);
    this.noteOperation(meter, period.id, event.operation);
  }

  addHold(meter: Meter, hold: Hold): void {
    this.holds.set(hold.id, hold);
    this.changes.holds.add(hold);
    this.openHoldIds.add(hold.id);
    this.reserve(hold, 1);
    this.keepPeriod(this.period);
    this.noteOperation(meter, this.period.id, hold.operation);
  }

  closeHold(hold: Hold, outcome: Pick<Hold, 'status' | 'settledQuantity'>): void {
    this.reserve(hold, -1);
    this.openHoldIds.delete(hold.id);
    this.changes.holds.add(Object.assign(hold, outcome));
  }

  /** Stores a period that something now refers to. */
  keepPeriod(period: PeriodRecord): void {
    if (!this.timeline.isStored(period)) this.changes.periods.add(period);
  }

  /** Those of the periods and days at hand. */
  get alerts(): readonly RaisedAlert[] {
    return this.state.alerts;
  }

  hasRaised(alert: Omit<Alert, 'used'>): boolean {
    return hasFired(this.state.alerts, alert);
  }

  raise(period: PeriodRecord, alert: Alert, refusal?: Refusal): void {
    if (this.hasRaised(alert)) return;
    this.keepPeriod(period);
    const raised = { ...alert, round: roundOf(this.alerts, alert), lapsed: false, refusal };
    this.state.alerts.push(raised);
    this.changes.alerts.push(raised);
  }

  lapse(alert: RaisedAlert): void {
    alert.lapsed = true;
    this.changes.lapsedAlerts.push(alert);
  }

  private noteOperation(meter: Meter, periodId: PeriodId, operation: string): void {
    if (!meter.anyOperation || operation === '') return;
    const use = this.operationUse(meter, periodId);
    if (use.known.includes(operation)) return;
    use.known.push(operation);
    use.count += 1;
    this.changes.operations.push({ periodId, meterKey: meter.key, operation });
  }

  private reserve(hold: Hold, sign: 1 | -1): void {
    const held = getOrCreate(this.held, hold.meterKey, () => ({ ...NOTHING_HELD }));
    held[hold.mode] += sign * hold.quantity * hold.weight;
  }
}
