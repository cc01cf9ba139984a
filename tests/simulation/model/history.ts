import { BILLED, heightOf, monthsAfter, PLANS, shareOfDays } from './terms';

/** The terms that one customer has had, oldest first. */
export class History {
  all = [];

  get current() {
    return this.all.at(-1);
  }

  at(time) {
    return this.all.findLast(({ since }) => since <= time);
  }

  /** @param standing the plan, its settings, and what unpaid invoices have brought about */
  note(now, subscription, standing) {
    const before = this.current ?? { plan: 'free', fee: null, lowered: null };
    const number = this.all.length;
    const fee = feeOf(subscription, before.fee);
    const falls = heightOf(standing.plan) < heightOf(before.plan);
    this.all.push({
      ...standing,
      number,
      since: now,
      fee,
      trial: subscription?.trial ?? false,
      limits: fee && fee === before.fee ? limitsAfter(before, standing, now) : PLANS[standing.plan],
      lowered: falls ? { number, at: now, plan: standing.plan } : before.lowered,
    });
    // What was used before Headroom heard of this fee belongs to it.
    if (fee && before.since === before.fee?.end && before.since === fee.start) before.fee = fee;
  }

  /** Until Headroom hears that a plan has been left, a period that begins has the next plan's allowance. */
  noteUnheardEnd(now, nextPlan, periodBegins) {
    const { limits } = this.current;
    const next = periodBegins ? BILLED.map((meter) => [meter, PLANS[nextPlan][meter]]) : [];
    const changes = {
      number: this.all.length,
      since: now,
      limits: { ...limits, ...Object.fromEntries(next) },
    };
    this.all.push({ ...this.current, ...changes });
  }
}

/** The time that one renewal pays for. It stays the same object until the next. */
function feeOf(subscription, before) {
  if (!subscription) return null;
  const { start, end, began } = subscription;
  const same = before?.start === start && before.end === end && before.began === began;
  return same ? before : { start, end, began, forgoneCents: 0 };
}

/** Each upgrade adds its own step, for the days that are left of the fee. Resuming steps up from nothing. */
function limitsAfter(before, { plan, settings, feeWaits }, now) {
  const resumes = before.feeWaits && !feeWaits;
  if (plan === before.plan && !resumes) return before.limits;
  const limits = { ...PLANS[plan] };
  if (settings.allowance_change === 'whole') return limits;
  const { end } = before.fee;
  for (const meter of BILLED) {
    const step = PLANS[plan][meter] - (resumes ? 0 : PLANS[before.plan][meter]);
    limits[meter] =
      (resumes ? 0 : before.limits[meter]) + shareOfDays(step, monthsAfter(end, -1), end, now);
  }
  return limits;
}
