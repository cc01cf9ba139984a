// What an allowance covers, worked out from the events of one meter in one period or day.
import { BILLED, PLANS, shareOfDays, sum } from './terms';

export const includedIn = (events) => sum(events, ({ units, billed }) => units - billed);

export const isPriced = ({ meter, terms, test }) =>
  BILLED.includes(meter) && terms.plan !== 'free' && !test;

/** Usage on earlier terms cannot take what a larger allowance after them has given out. */
export function allowanceLeft(events, place) {
  const { meter, terms } = place;
  const limit = terms.limits[meter];
  if (limit === null) return Infinity;
  const larger = events.filter(
    (later) =>
      later.terms.number > terms.number &&
      later.units > later.billed &&
      (later.terms.limits[meter] ?? -1) >= limit &&
      !(startingShare(later) > 0 && later.terms.lowered.number > terms.number),
  );
  return Math.min(...[place, ...larger].map((each) => leftUnder(events, each)));
}

export function billedUnits(events, event) {
  if (!isPriced(event)) return 0;
  return Math.max(0, event.units - Math.max(0, allowanceLeft(events, event)));
}

/** Decides the events again one by one, in the order in which they came. */
export function replay(events) {
  const again = [];
  for (const event of events) again.push({ ...event, billed: billedUnits(again, event) });
  return again;
}

/**
 * Whether the events would cost something else had they come in the order of their times, as when a
 * late one belongs before a downgrade. The rules do not say which order a void goes by.
 */
export function orderMatters(events) {
  const inTime = events.toSorted((a, b) => a.terms.number - b.terms.number);
  return includedIn(replay(events)) !== includedIn(replay(inTime));
}

function leftUnder(events, place) {
  const { limits, lowered, number } = place.terms;
  const soFar = events.filter(({ terms }) => terms.number <= number);
  const left = limits[place.meter] - includedIn(soFar);
  const share = startingShare(place);
  if (share === 0) return left;
  return Math.max(
    left,
    share - includedIn(soFar.filter(({ terms }) => terms.number >= lowered.number)),
  );
}

/** What a lower plan that began in this period starts with, whatever was used before it. */
function startingShare({ meter, period, terms: { lowered, limits } }) {
  if (!BILLED.includes(meter) || !(lowered?.at > period.start && lowered.at < period.end)) return 0;
  const share = shareOfDays(PLANS[lowered.plan][meter], period.start, period.end, lowered.at);
  return Math.min(limits[meter], share);
}
