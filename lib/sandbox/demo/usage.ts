// Synthetic usage. It depends only on its inputs, so a seed that is taken up again repeats itself.
import type { Meter } from '@/lib/domain/catalog/types';
import { DAY_MS, dayOf, daySpan, daysIn, type Span } from '@/lib/domain/time';
import { sha256 } from '@/lib/infra/secrets';

const WEEKEND_SHARE = 0.72;
const NOISE = 0.12;
const ENDPOINTS = ['/v1/jobs', '/v1/jobs/:id', '/v1/files'];
const MAX_OPERATIONS = 4;
/** A day's usage comes in this many parts, so that today's is in step with the time of day. */
const SLOTS = 2;

export interface SyntheticEvent {
  id: string;
  meter: string;
  quantity: number;
  operation?: string;
  timestamp: string;
  success?: boolean;
  duration_ms?: number;
}

/** The units that are wanted on the day that starts at an instant. */
export type Demand = (dayStart: Date) => number;

/** From 0 up to 1, and always the same for the same text. */
function chance(text: string): number {
  return parseInt(sha256(text).slice(0, 8), 16) / 2 ** 32;
}

/** About 1: lower at weekends, and a little different each day. */
export function rhythm(name: string): Demand {
  return (day) =>
    ([0, 6].includes(day.getUTCDay()) ? WEEKEND_SHARE : 1.1) *
    (1 + NOISE * (2 * chance(name + dayOf(day)) - 1));
}

export function demandWithin(demand: Demand, span: Span): number {
  return daysIn(span).reduce((total, day) => {
    const { start, end } = daySpan(day);
    const coveredMs = Math.min(+end, +span.end) - Math.max(+start, +span.start);
    return total + (demand(start) * coveredMs) / DAY_MS;
  }, 0);
}

/** A few of the meter's operations, from across its list. The earlier ones get more of the use. */
function mixOf({ operations, anyOperation }: Meter): { key?: string; weight: number }[] {
  const listed = operations.filter(({ archived }) => !archived);
  const stride = Math.ceil(listed.length / MAX_OPERATIONS);
  const picked = listed.filter((_, index) => index % stride === 0);
  if (picked.length > 0) return picked;
  return anyOperation ? ENDPOINTS.map((key) => ({ key, weight: 1 })) : [{ weight: 1 }];
}

/** Whole quantities that add up to the demand: what rounding leaves over goes to the next event. */
export function eventsFor(meter: Meter, demand: Demand, span: Span): SyntheticEvent[] {
  const mix = mixOf(meter);
  const shares = (mix.length * (mix.length + 1)) / 2;
  const events: SyntheticEvent[] = [];
  let owed = 0;
  for (const slot of slotsIn(span)) {
    const units = demandWithin(demand, slot);
    mix.forEach(({ key, weight }, index) => {
      owed += (units * (mix.length - index)) / shares;
      const quantity = Math.floor(owed / weight);
      if (quantity === 0) return;
      owed -= quantity * weight;
      const id = `demo-${meter.key}-${slot.start.getTime().toString(36)}-${index}`;
      const atMs = +slot.start + Math.floor(chance(id) * (+slot.end - +slot.start));
      const event = { id, meter: meter.key, quantity, operation: key };
      const timed = meter.anyOperation && {
        success: chance(`${id}ok`) > 0.02,
        duration_ms: 40 + Math.round(60 * index + 90 * chance(`${id}ms`)),
      };
      events.push({ ...event, ...timed, timestamp: new Date(atMs).toISOString() });
    });
  }
  return events;
}

function slotsIn({ start, end }: Span): Span[] {
  const slotMs = DAY_MS / SLOTS;
  const slots: Span[] = [];
  for (let fromMs = +start; fromMs < +end;) {
    const toMs = Math.min(+end, (Math.floor(fromMs / slotMs) + 1) * slotMs);
    slots.push({ start: new Date(fromMs), end: new Date(toMs) });
    fromMs = toMs;
  }
  return slots;
}
