import { DAY, iso, MICROS_PER_CENT, MICROS_PER_UNIT, monthOf, PLANS, WEIGHTS } from './terms';

const BILLED = Object.keys(MICROS_PER_UNIT);
const sum = (values) => values.reduce((total, value) => total + value, 0);
const periodOf = (meter, time) =>
  meter === 'projects' ? 'ever' : meter === 'messages' ? iso(time).slice(0, 10) : monthOf(time);
const unitsOf = ({ quantity, operation }) => quantity * (WEIGHTS[operation] ?? 1);

/** What one customer may use and owes for it. Every total is added up afresh from the events. */
export class UsageModel {
  events = [];
  holds = [];
  capCents = null;

  /** @param account gives `now`, `plan` and `suspended` */
  constructor(account) {
    this.account = account;
  }

  used(meter, time = this.account.now) {
    const period = periodOf(meter, time);
    const own = this.events.filter((event) => event.meter === meter && event.period === period);
    return sum(own.map(({ units }) => units));
  }

  held(meter, time = this.account.now) {
    if (periodOf(meter, time) !== periodOf(meter, this.account.now)) return 0;
    return sum(
      this.openHolds()
        .filter((hold) => hold.meter === meter)
        .map(unitsOf),
    );
  }

  micros(month, meters = BILLED) {
    const own = this.events.filter(
      (event) => event.period === month && meters.includes(event.meter),
    );
    return sum(own.map(({ micros }) => micros));
  }

  /** Each meter's charge is rounded down, once. */
  centsFor(month) {
    return sum(BILLED.map((meter) => Math.floor(this.micros(month, [meter]) / MICROS_PER_CENT)));
  }

  record(event) {
    const earlier = this.events.find(({ id }) => id === event.id);
    if (earlier) return earlier.quantity === event.quantity ? 'duplicate' : 'IDEMPOTENCY_CONFLICT';
    return this.refusal(event) ?? this.book(event);
  }

  hold(request) {
    const refusal = this.refusal(request);
    if (refusal) return refusal;
    const expiresAt = this.account.now + request.expires_in * 1000;
    this.holds.push({ ...request, expiresAt, capCents: this.capCents });
    return 'accepted';
  }

  release(id) {
    this.holds = this.holds.filter((hold) => hold.id !== id);
  }

  /** What was held is never refused, and is charged only as far as the cap allows. */
  settle(id, quantity) {
    const hold = this.openHolds().find((open) => open.id === id);
    this.release(id);
    if (!hold) return 'HOLD_CLOSED';
    const caps = [hold.capCents ?? Infinity, this.capCents ?? Infinity];
    const room = Math.max(...caps) * MICROS_PER_CENT - this.micros(monthOf(this.account.now));
    this.book({ ...hold, quantity: Math.min(quantity, hold.quantity) }, Math.max(0, room));
    if (quantity <= hold.quantity) return 'accepted';
    const excess = { ...hold, id: `${id} excess`, quantity: quantity - hold.quantity };
    return `accepted, excess ${this.record(excess)}`;
  }

  private openHolds() {
    return this.holds.filter(({ expiresAt }) => expiresAt > this.account.now);
  }

  private price(meter, usedBefore, units) {
    const { plan } = this.account;
    if (plan === 'free' || !BILLED.includes(meter)) return 0;
    const billable = usedBefore + units - Math.max(PLANS[plan][meter], usedBefore);
    return Math.max(0, billable) * MICROS_PER_UNIT[meter];
  }

  private refusal(event) {
    const { meter, test, time = this.account.now } = event;
    const { now, plan, suspended } = this.account;
    const units = unitsOf(event);
    const used = this.used(meter, time);
    if (monthOf(time) < monthOf(now - DAY)) return 'PERIOD_FINALIZED';
    if (units < 0) return used + units < 0 ? 'VALIDATION_FAILED' : undefined;
    if (suspended) return 'SUBSCRIPTION_REQUIRED';

    const canBuyMore = plan !== 'free' && BILLED.includes(meter);
    const testLimit = test ? Math.max(PLANS[plan][meter], PLANS.free[meter]) : null;
    const limit = canBuyMore ? testLimit : PLANS[plan][meter];
    if (limit !== null && used + this.held(meter, time) + units > limit)
      return 'PLAN_QUOTA_EXCEEDED';

    // What the month would cost if every open hold were settled in full, without and with the event.
    const committed = (extra) =>
      this.micros(monthOf(time)) +
      (test ? 0 : this.price(meter, used, extra)) +
      sum(
        BILLED.map((one) =>
          this.price(one, this.used(one, time) + (one === meter ? extra : 0), this.held(one, time)),
        ),
      );
    const cap = (this.capCents ?? Infinity) * MICROS_PER_CENT;
    return committed(units) > Math.max(cap, committed(0)) ? 'BUDGET_HARD_CAP_HIT' : undefined;
  }

  private book(event, mostMicros = Infinity) {
    const { id, meter, quantity, test, time = this.account.now } = event;
    const units = unitsOf(event);
    const rate = MICROS_PER_UNIT[meter] ?? 1;
    const full = test ? 0 : this.price(meter, this.used(meter, time), units);
    const micros = Math.min(full, Math.floor(mostMicros / rate) * rate);
    this.events.push({ id, meter, quantity, units, micros, period: periodOf(meter, time) });
    return 'accepted';
  }
}
