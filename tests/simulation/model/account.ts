import { History } from './history';
import { Periods } from './periods';
import { Statements } from './statements';
import { DAY, heightOf, HOUR, iso, MINIMUM_CHARGE, monthsAfter, PLANS } from './terms';
import { UsageModel } from './usage';

const GRACE = 14 * DAY;
const MONTHS = { monthly: 1, annual: 12 };

const priceOf = ({ plan, cycle }) => PLANS[plan][cycle];
const rankOf = ({ plan, cycle }) => 2 * heightOf(plan) + Number(cycle === 'annual');

/** A subscription whose paid time starts at `now`. */
const startingAt = (now, { plan, cycle }) => ({
  plan,
  cycle,
  trial: false,
  anchor: now,
  start: now,
  end: monthsAfter(now, MONTHS[cycle]),
});

/** One customer's subscription, card and invoices, as the rules say that they should be. */
export class AccountModel {
  card = 'none';
  subscription = null;
  hadTrial = false;
  invoices = [];
  /** Positive is owed, and negative is credit. */
  balance = 0;
  /** The operator's limits for this organization alone. */
  ownLimits = {};
  usage = new UsageModel(this);
  statements = new Statements(this);

  /** @param setup one of `SETUPS` */
  constructor(now, setup) {
    Object.assign(this, { now, createdAt: now, setup });
    this.periods = new Periods(now);
    this.history = new History();
    this.noteTerms();
  }

  get plan() {
    return this.subscription?.plan ?? 'free';
  }

  get status() {
    const { renewal, trial, cancels } = this.subscription ?? {};
    if (renewal?.status === 'open') return this.isLongUnpaid(renewal) ? 'unpaid' : 'past_due';
    return cancels ? 'cancelled' : trial ? 'trial' : 'active';
  }

  get overdue() {
    return this.status === 'past_due' || this.status === 'unpaid';
  }

  get suspended() {
    return this.history.current.suspendedFrom <= this.now;
  }

  /** The next instant at which Stripe changes the terms, with no one's doing. */
  get nextTurn() {
    const { end = Infinity, renewal } = this.subscription ?? {};
    return this.status === 'past_due' ? Math.min(end, renewal.at + GRACE) : end;
  }

  /** What confirming the choice would charge the card now, or why it would be refused. */
  preview(choice) {
    const { subscription } = this;
    if (!subscription) return this.dueFor(this.trialDaysFor(choice) ? 0 : priceOf(choice));
    if (this.overdue && rankOf(choice) !== rankOf(subscription)) return 'SUBSCRIPTION_CONFLICT';
    if (rankOf(choice) <= rankOf(subscription)) return 0;
    const { total, changes } = this.quoteUpgrade(choice);
    // A renewal that is still a draft is collected first, and takes its share of the balance.
    const renewal = subscription.draft?.total;
    const taken = renewal === undefined ? 0 : renewal - this.dueFor(renewal);
    return changes.trial ? 0 : this.dueFor(total + taken);
  }

  choose(choice) {
    const { subscription } = this;
    const due = this.preview(choice);
    if (typeof due === 'string') return due;
    if (!subscription) {
      if (this.card === 'none') return 'checkout';
      return due > 0 && this.card === 'declined' ? 'PAYMENT_FAILED' : this.start(choice);
    }
    const rise = rankOf(choice) - rankOf(subscription);
    if (rise > 0 && this.card === 'none') return 'NO_PAYMENT_METHOD';
    if (rise > 0 && subscription.draft) this.chargeRenewal();
    this.dropPending();
    if (rise <= 0) {
      Object.assign(subscription, { cancels: false, scheduled: rise < 0 ? choice : null });
      return 'done';
    }
    const { total, changes } = this.quoteUpgrade(choice);
    const invoice = this.issue('plan_change', total);
    const expiresAt = Math.min(this.now + 23 * HOUR, subscription.end);
    subscription.pending = { invoice, changes, expiresAt };
    if (invoice.status !== 'paid') return 'PAYMENT_FAILED';
    this.applyPending();
    return 'done';
  }

  start(choice) {
    const trialDays = this.trialDaysFor(choice);
    const trialEnd = this.now + trialDays * DAY;
    const trial = trialDays ? { trial: true, anchor: trialEnd, end: trialEnd } : {};
    this.subscription = { ...startingAt(this.now, choice), ...trial, began: this.now };
    this.hadTrial ||= trialDays > 0;
    this.issue('subscription', trialDays ? 0 : priceOf(choice));
    this.noteTerms();
    return 'done';
  }

  cancel() {
    if (!this.subscription) return 'SUBSCRIPTION_CONFLICT';
    this.dropPending();
    if (this.overdue) this.end();
    else Object.assign(this.subscription, { cancels: true, scheduled: null });
    return 'done';
  }

  resume() {
    if (!this.subscription) return 'SUBSCRIPTION_CONFLICT';
    this.subscription.cancels = false;
    return 'done';
  }

  /** A good card pays what is overdue, but not an upgrade that the customer may have given up on. */
  setCard(card) {
    this.card = card;
    const debts = this.invoices.filter(
      ({ kind, status }) => status === 'open' && kind !== 'plan_change',
    );
    if (card !== 'ok') return;
    const { beganSuspended, start, end } = this.subscription ?? {};
    for (const debt of debts) debt.status = 'paid';
    if (!beganSuspended) return this.noteTerms();
    const price = priceOf(this.subscription);
    const rest = price - Math.round((price * (this.now - start)) / (end - start));
    const renewal = this.issue('subscription', rest);
    Object.assign(this.subscription, { renewal, beganSuspended: false });
    this.noteTerms();
  }

  applyPending() {
    const { invoice, changes } = this.subscription.pending;
    invoice.status = 'paid';
    Object.assign(this.subscription, changes, { pending: null, scheduled: null, cancels: false });
    this.noteTerms();
  }

  setLimits(limits) {
    this.ownLimits = limits;
    this.noteTerms();
  }

  billUsage(total, { interim }) {
    this.issue('usage', total).interim = interim;
    this.noteTerms();
  }

  advanceTo(time) {
    for (;;) {
      const { pending, draft, end } = this.subscription ?? {};
      const { current, oldestOpen } = this.periods;
      const [at, happen] = [
        [pending?.expiresAt, () => this.dropPending()],
        [draft?.time, () => this.chargeRenewal()],
        [end, () => this.endPeriod()],
        [current.end, () => this.periods.roll()],
        [oldestOpen.end + DAY, () => this.statements.finalize(oldestOpen, { close: true })],
      ].reduce((first, next) => (next[0] < (first[0] ?? Infinity) ? next : first));
      if (at > time) break;
      this.now = at;
      happen();
      this.noteTerms();
    }
    this.now = time;
  }

  /** Moves to the end of a fee that will not be renewed as it is, and leaves what follows undone. */
  reachEndUnheard() {
    const { end, scheduled } = this.subscription;
    const periodBegins = this.periods.current.end === end;
    this.now = end;
    if (periodBegins) this.periods.roll();
    this.history.noteUnheardEnd(end, scheduled?.plan ?? 'free', periodBegins);
  }

  /** In the shape of the API's answers. */
  view() {
    const { cycle = 'monthly', end, scheduled, pending } = this.subscription ?? {};
    return {
      plan: this.plan,
      status: this.status,
      billing_cycle: cycle,
      suspended: this.suspended,
      scheduled_change: scheduled ? { plan: scheduled.plan, billing_cycle: scheduled.cycle } : null,
      pending_change: pending ? { plan: pending.changes.plan } : null,
      ...(end && { current_period_end: iso(end) }),
    };
  }

  private isLongUnpaid({ status, at }) {
    return status === 'open' && this.now >= at + GRACE;
  }

  private trialDaysFor({ plan }) {
    return this.hadTrial ? 0 : (PLANS[plan].trialDays ?? 0);
  }

  /** An upgrade that awaits payment is voided first, which gives back the credit that it took. */
  private dueFor(total) {
    const owed = total + this.balance + (this.subscription?.pending?.invoice.fromBalance ?? 0);
    return owed < MINIMUM_CHARGE ? 0 : owed;
  }

  private quoteUpgrade(choice) {
    const { plan, cycle, trial, start, end } = this.subscription;
    const unused = (terms) => Math.round((priceOf(terms) * (end - this.now)) / (end - start));
    const fresh = startingAt(this.now, choice);
    if (trial && plan === choice.plan) return { total: 0, changes: { ...choice, trial } };
    if (trial) return { total: priceOf(choice), changes: fresh };
    const credit = unused(this.subscription);
    if (cycle !== choice.cycle) return { total: priceOf(choice) - credit, changes: fresh };
    return { total: unused(choice) - credit, changes: choice };
  }

  private issue(kind, total) {
    const owed = total + this.balance;
    const due = owed < MINIMUM_CHARGE ? 0 : owed;
    const status = due === 0 || this.card === 'ok' ? 'paid' : 'open';
    const invoice = { kind, total, due, status, at: this.now, fromBalance: due - total };
    this.balance = owed - due;
    this.invoices.push(invoice);
    return invoice;
  }

  private void(invoice) {
    if (invoice?.status !== 'open') return;
    invoice.status = 'void';
    this.balance += invoice.fromBalance;
  }

  private dropPending() {
    this.void(this.subscription.pending?.invoice);
    this.subscription.pending = null;
  }

  /** A period that will not be served is not owed. */
  private end() {
    const { renewal } = this.subscription;
    if (renewal?.status === 'open') renewal.fee.forgoneCents = renewal.total;
    this.void(renewal);
    this.subscription = null;
    this.noteTerms();
  }

  private endPeriod() {
    const { subscription, now } = this;
    if (subscription.cancels) return this.end();
    const { scheduled } = subscription;
    if (scheduled && scheduled.cycle !== subscription.cycle) subscription.anchor = now;
    Object.assign(subscription, scheduled, { scheduled: null, trial: false, start: now });
    for (let count = 1; subscription.end <= now; count++) {
      subscription.end = monthsAfter(subscription.anchor, count * MONTHS[subscription.cycle]);
    }
    // A period that begins while service is suspended is charged only from when service resumes.
    subscription.beganSuspended = this.status === 'unpaid';
    if (subscription.beganSuspended) return;
    subscription.draft = { time: now + HOUR, total: priceOf(subscription) };
  }

  private chargeRenewal() {
    const { subscription } = this;
    subscription.renewal = this.issue('subscription', subscription.draft.total);
    subscription.renewal.fee = this.history.current.fee;
    subscription.draft = null;
  }

  /** Keeps what a late event will be decided by, and moves between the two kinds of period. */
  private noteTerms() {
    const { now, plan, subscription } = this;
    const debts = this.invoices.filter(
      (one) => one.status === 'open' && one.kind !== 'plan_change',
    );
    this.history.note(now, subscription, {
      plan,
      feeWaits: subscription?.beganSuspended ?? false,
      settings: { ...this.setup[plan], ...this.ownLimits },
      suspendedFrom: Math.min(...debts.map(({ at }) => at + GRACE)),
      paymentRequired: debts.some(({ interim }) => interim),
    });
    const follows = this.setup[plan]?.usage_period === 'subscription';
    this.periods.countFrom(follows ? subscription.began : null, now);
  }
}
