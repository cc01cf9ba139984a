import { monthOf, monthSpan, type Month } from '@/lib/domain/time';
import {
  closedThrough,
  idForStart,
  monthOfPeriod,
  spanAround,
  type PeriodId,
  type UsagePeriod,
} from './period';

export interface PeriodRecord extends UsagePeriod {
  /** What this period and those after it count from. Null for the calendar. */
  anchor: Date | null;
  /** When the operator or the sweep closed it. */
  closedAt: Date | null;
  /** The spend that interim invoices have been called for. */
  interimCents: number;
}

const OPEN = { closedAt: null, interimCents: 0 };

/**
 * One organization's usage periods, which never overlap or leave a gap. A period is stored once
 * something refers to it; any other follows from the stored one before it, or from the calendar.
 */
export class Timeline {
  private readonly known: PeriodRecord[];
  private readonly unstored = new Set<PeriodRecord>();

  /** @param stored every stored period from the one in force at the earliest instant to be asked */
  constructor(stored: PeriodRecord[]) {
    this.known = stored.toSorted(inOrder);
  }

  at(instant: Date): PeriodRecord {
    const position = this.known.findLastIndex(({ start }) => start <= instant);
    const last = this.known[position];
    if (last && instant < last.end) return last;
    const anchor = last?.anchor ?? null;
    const span = spanAround(instant, anchor);
    const period = {
      id: anchor ? idForStart(span.start) : monthOf(instant),
      ...span,
      anchor,
      ...OPEN,
    };
    this.known.splice(position + 1, 0, period);
    this.unstored.add(period);
    return period;
  }

  before(period: UsagePeriod): PeriodRecord {
    return this.at(new Date(period.start.getTime() - 1));
  }

  /** The period and those before it, newest first. */
  back(period: UsagePeriod, count: number): UsagePeriod[] {
    const periods = [period];
    for (let last = period; periods.length < count;) periods.push((last = this.before(last)));
    return periods;
  }

  /** The period with this id. A month that is no period's id stands for the last that begins in it. */
  find(id: PeriodId): PeriodRecord | undefined {
    const exact = this.known.find((period) => period.id === id);
    if (exact) return exact;
    const month = monthOfPeriod(id);
    const last = this.lastBeginningIn(month);
    return id === month || id === last.id ? last : undefined;
  }

  lastBeginningIn(month: Month): PeriodRecord {
    return this.at(new Date(monthSpan(month).end.getTime() - 1));
  }

  /** What the periods to come count from. */
  lastAnchor(): Date | null {
    return this.known.at(-1)?.anchor ?? null;
  }

  isStored(period: PeriodRecord): boolean {
    return !this.unstored.has(period);
  }

  /**
   * The periods to store so that those from `at` on count from the anchor. The running one is cut
   * short. A period that has not begun may already hold usage dated ahead, and is then reshaped.
   */
  moveTo(anchor: Date | null, at: Date): PeriodRecord[] {
    const ahead = this.known.find((period) => period.start > at && this.isStored(period));
    if (ahead) return [{ ...ahead, anchor, end: spanAround(ahead.start, anchor).end }];
    const running = this.at(at);
    const wasted = !this.isStored(running) && running.start.getTime() === at.getTime();
    const earlier = wasted ? this.before(running) : running;
    const opensMonth = anchor === null && monthOfPeriod(earlier.id) < monthOf(at);
    const id = opensMonth ? monthOf(at) : this.unusedId(at);
    const next = { id, start: at, end: spanAround(at, anchor).end, anchor, ...OPEN };
    return wasted ? [next] : [{ ...running, end: at }, next];
  }

  /** Two moves can share a second. */
  private unusedId(start: Date): PeriodId {
    const id = idForStart(start);
    const taken = this.known.filter((period) => period.id.startsWith(id) && this.isStored(period));
    return taken.length === 0 ? id : `${id}.${String(taken.length).padStart(3, '0')}`;
  }
}

export function isClosed(period: PeriodRecord, now: Date): boolean {
  return period.closedAt !== null || period.end <= closedThrough(now);
}

function inOrder(a: UsagePeriod, b: UsagePeriod): number {
  return a.id < b.id ? -1 : 1;
}
