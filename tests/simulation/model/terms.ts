// The model is written from the rules in the docs. Nothing in this folder imports product code.

export const HOUR = 3_600_000;
export const DAY = 24 * HOUR;

/** Lowest first, with prices in cents. */
export const PLANS = {
  free: { fcu: 10_000, llm_tokens: 50_000, messages: 50, projects: 3 },
  payg: { monthly: 0, fcu: 0, llm_tokens: 0, messages: 500, projects: 10 },
  starter: {
    monthly: 900,
    annual: 8964,
    trialDays: 14,
    fcu: 1e6,
    llm_tokens: 500_000,
    messages: 500,
    projects: 10,
  },
  pro: {
    monthly: 4900,
    annual: 48_804,
    fcu: 20e6,
    llm_tokens: 2.5e6,
    messages: 2000,
    projects: 25,
  },
  scale: {
    monthly: 19_900,
    annual: 198_204,
    fcu: 100e6,
    llm_tokens: 10e6,
    messages: null,
    projects: null,
  },
};

/** Millionths of a dollar for each unit past the allowance, on every plan but the free one. */
export const MICROS_PER_UNIT = { fcu: 2, llm_tokens: 10 };
export const MICROS_PER_CENT = 10_000;
export const BILLED = Object.keys(MICROS_PER_UNIT);
export const MINIMUM_CHARGE = 50;
export const WEIGHTS = { add: 1, matmul: 20, infer_70b: 1000 };

const PAID = ['payg', 'starter', 'pro', 'scale'];
const LIMITS = {
  spend_limit_cents: 30_000,
  trial_spend_limit_cents: 500,
  invoice_threshold_cents: 2500,
};

/** What each kind of run changes in the plans, in the catalog's own words. */
export const SETUPS = {
  calendar: {},
  subscription: Object.fromEntries(
    PAID.map((plan) => [plan, { usage_period: 'subscription', ...LIMITS }]),
  ),
  mixed: {
    payg: LIMITS,
    pro: { usage_period: 'subscription' },
    scale: { usage_period: 'subscription', allowance_change: 'whole' },
  },
};

export const sum = (items, amountOf) => items.reduce((total, item) => total + amountOf(item), 0);
export const heightOf = (plan) => Object.keys(PLANS).indexOf(plan);
export const centsOf = (micros) => Math.floor(micros / MICROS_PER_CENT);

export const iso = (time) => new Date(time).toISOString().replace('.000', '');

/** The same day of a later month, or that month's last. */
export function monthsAfter(time, months) {
  const date = new Date(time);
  const [year, month] = [date.getUTCFullYear(), date.getUTCMonth() + months];
  const lastDay = new Date(Date.UTC(year, month + 1, 0)).getUTCDate();
  return Date.UTC(year, month, Math.min(date.getUTCDate(), lastDay)) + (time % DAY);
}

/** The first instant after `time` that is a whole number of months from the anchor. */
export function anniversaryAfter(time, anchor) {
  let months = 1;
  while (monthsAfter(anchor, months) <= time) months++;
  return monthsAfter(anchor, months);
}

/** Begun days count as whole ones. */
export function shareOfDays(units, start, end, now) {
  const [left, all] = [now, start].map((from) => Math.ceil((end - from) / DAY));
  return Math.floor((units * Math.min(left, all)) / all);
}
