import { allowanceLeft, billedUnits, isPriced, orderMatters, replay } from './allowance';
import { BILLED, DAY, MICROS_PER_CENT, MICROS_PER_UNIT, PLANS, sum, WEIGHTS } from './terms';

const unitsOf = ({ quantity, operation }) => quantity * (WEIGHTS[operation] ?? 1);
const worthOf = ({ meter, billed }) => billed * (MICROS_PER_UNIT[meter] ?? 0);

function spendLimitOf({ settings, trial }) {
  const onTrial = trial ? settings.trial_spend_limit_cents : undefined;
  return Math.min(settings.spend_limit_cents ?? Infinity, onTrial ?? Infinity);
}

export const describeAccepted = (charge, waived) =>
  `accepted${charge ? ` for ${charge}` : ''}${waived ? ` waiving ${waived}` : ''}`;

/** What one customer may use and is charged. Every count is added up afresh from the events. */
export class UsageModel {
  /** In the order in which they came, voided ones too. */
  events = [];
  holds = [];
  capCents = Infinity;

  constructor(account) {
    this.account = account;
  }

  get standing() {
    return this.events.filter(({ voided }) => !voided);
  }

  /** Where a meter's usage at some instant counts, and on what terms. */
  place(meter, time = this.account.now) {
    const period = this.account.periods.at(time);
    const bucket = { projects: 'level', messages: Math.floor(time / DAY) }[meter] ?? period;
    return { meter, time, period, bucket, terms: this.account.history.at(time) };
  }

  /** In the shape of the API's answers. */
  view(meter) {
    const place = this.place(meter);
    const [limit, held] = [place.terms.limits[meter], this.held(place)];
    return {
      key: meter,
      used: this.used(place),
      billed_units: sum(this.beside(place), ({ billed }) => billed),
      held,
      limit,
      remaining: limit === null ? null : Math.max(0, this.left(place) - held),
    };
  }

  spendMicros(period = this.account.periods.current) {
    return sum(BILLED, (meter) => period.chargedMicros[meter]);
  }

  ceilingCents(terms = this.account.history.current) {
    return Math.min(this.capCents, spendLimitOf(terms));
  }

  /** A hold is settled under the highest cap that it has seen. */
  setCap(cents) {
    this.capCents = cents ?? Infinity;
    for (const hold of this.holds) hold.capCents = Math.max(hold.capCents, this.capCents);
  }

  record(request) {
    const earlier = this.events.find(({ id }) => id === request.id);
    if (earlier) {
      const same = earlier.quantity === request.quantity && !earlier.test === !request.test;
      return same ? `duplicate${earlier.voided ? ' voided' : ''}` : 'IDEMPOTENCY_CONFLICT';
    }
    const event = this.measure(request, this.place(request.meter, request.time));
    const refusal = this.refusal(event);
    if (refusal) return refusal;
    const ceilingCents = this.ceilingCents(event.terms);
    const mayWaive = request.enforce === false;
    const byOperator = mayWaive || request.time !== undefined;
    return this.book(
      { ...event, ceilingCents, mayWaive, byOperator },
      this.heldMicros(event.period, event),
    );
  }

  hold(request) {
    const placing = this.place(request.meter);
    const refusal = this.refusal(this.measure(request, placing));
    if (refusal) return refusal;
    const expiresAt = this.account.now + request.expires_in * 1000;
    this.holds.push({ ...request, placing, expiresAt, capCents: this.capCents });
    return 'accepted';
  }

  release(id) {
    this.holds = this.holds.filter((hold) => hold.id !== id);
  }

  /** What was held is never refused, and a ceiling that was lowered since does not make it free. */
  settle(id, quantity) {
    const hold = this.openHolds().find((open) => open.id === id);
    this.release(id);
    if (!hold) return 'HOLD_CLOSED';
    const { meter, operation, placing } = hold;
    const request = { id, meter, operation, quantity: Math.min(quantity, hold.quantity) };
    const event = this.cheaperBooking(request, placing);
    const ceilingCents = Math.min(
      hold.capCents,
      Math.max(spendLimitOf(placing.terms), spendLimitOf(this.account.history.current)),
    );
    const verdict = this.book({ ...event, ceilingCents, mayWaive: true }, 0);
    if (quantity <= hold.quantity) return verdict;
    const excess = { ...request, id: `${id}:excess`, quantity: quantity - hold.quantity };
    return `${verdict}, excess ${this.record(excess)}`;
  }

  /**
   * What voiding the events would credit in each period that they are in, and a function that does it.
   * The rules give one figure unless something was waived: the waiver may then take up part of it.
   */
  planVoid(events) {
    const places = events.filter(
      (event, index) => events.findIndex((other) => isBeside(event, other)) === index,
    );
    return places.map((place) => {
      const { meter, period } = place;
      const before = this.beside(place);
      const kept = before.filter((event) => !events.includes(event));
      const after = replay(kept);
      const charged = period.chargedMicros[meter] ?? 0;
      return {
        undecided: orderMatters(before) || orderMatters(kept),
        level: sum(kept, ({ units }) => units),
        least: Math.max(0, charged - sum(after, worthOf)),
        most: Math.max(0, Math.min(charged, sum(before, worthOf) - sum(after, worthOf))),
        apply(creditedMicros) {
          for (const event of before) event.voided = events.includes(event);
          kept.forEach((event, index) => (event.billed = after[index].billed));
          if (creditedMicros > 0) period.chargedMicros[meter] -= creditedMicros;
        },
      };
    });
  }

  private beside(place) {
    return this.standing.filter((event) => isBeside(event, place));
  }

  private used(place) {
    return sum(this.beside(place), ({ units }) => units);
  }

  private left(place, ...more) {
    if (place.meter === 'projects')
      return (place.terms.limits.projects ?? Infinity) - this.used(place);
    return allowanceLeft(
      [...this.beside(place), ...more.filter((one) => isBeside(one, place))],
      place,
    );
  }

  private openHolds() {
    return this.holds.filter(({ expiresAt }) => expiresAt > this.account.now);
  }

  private held({ meter, bucket }) {
    if (bucket !== this.place(meter).bucket) return 0;
    return sum(
      this.openHolds().filter((hold) => hold.meter === meter),
      unitsOf,
    );
  }

  /** What the open holds would cost on today's terms, if they were settled in full after `more`. */
  private heldMicros(period, ...more) {
    if (period !== this.account.periods.current) return 0;
    return sum(BILLED, (meter) => {
      const place = this.place(meter);
      const billed = this.held(place) - Math.max(0, this.left(place, ...more));
      return isPriced(place) ? worthOf({ meter, billed: Math.max(0, billed) }) : 0;
    });
  }

  private measure(request, place) {
    const event = { ...request, ...place, units: unitsOf(request) };
    return { ...event, billed: billedUnits(this.beside(place), event) };
  }

  /** Today's terms count only if they would admit the units. A closed period hands its terms on. */
  private cheaperBooking(request, placing) {
    const place = this.place(request.meter);
    const today = this.measure(request, place);
    const handedOn = { ...place, terms: { ...placing.terms, lowered: null }, handedOn: true };
    const time = placing.period === place.period ? place.time : placing.time;
    const placed = this.measure(request, placing.period.closed ? handedOn : { ...placing, time });
    const fits = isPriced(today) || today.units <= this.left(place);
    return fits && today.billed <= placed.billed ? today : placed;
  }

  private refusal(event) {
    const { meter, units, terms, period, test } = event;
    if (period.closed) return 'PERIOD_FINALIZED';
    if (units < 0) return this.used(event) + units < 0 ? 'VALIDATION_FAILED' : undefined;
    if (event.enforce === false) return undefined;
    if (terms.suspendedFrom <= event.time) return 'SUBSCRIPTION_REQUIRED';

    if (!isPriced(event)) {
      const asIfFree =
        test && isPriced({ meter, terms }) ? PLANS.free[meter] - this.used(event) : 0;
      if (units + this.held(event) > Math.max(this.left(event), asIfFree))
        return 'PLAN_QUOTA_EXCEEDED';
    }

    // Usage that is free itself costs money when it pushes held units past the allowance.
    const committed = worthOf(event) + this.heldMicros(period, event);
    if (committed <= this.heldMicros(period)) return undefined;
    if (terms.paymentRequired) return 'PAYMENT_REQUIRED';
    if (this.spendMicros(period) + committed <= this.ceilingCents(terms) * MICROS_PER_CENT)
      return undefined;
    return this.capCents < spendLimitOf(terms) ? 'BUDGET_HARD_CAP_HIT' : 'SPEND_LIMIT_REACHED';
  }

  private book(event, keptForHoldsMicros) {
    const { meter, period, ceilingCents } = event;
    const room = ceilingCents * MICROS_PER_CENT - this.spendMicros(period) - keptForHoldsMicros;
    const charge = Math.min(worthOf(event), Math.max(0, room));
    this.events.push(event);
    if (charge > 0) period.chargedMicros[meter] += charge;
    if (event.billed > 0 && period === this.account.periods.current)
      this.account.statements.watchThreshold();
    return describeAccepted(charge, worthOf(event) - charge);
  }
}

function isBeside(a, b) {
  return a.meter === b.meter && a.bucket === b.bucket;
}
