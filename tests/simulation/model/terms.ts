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
export const WEIGHTS = { add: 1, matmul: 20, infer_70b: 1000 };

export const iso = (time) => new Date(time).toISOString().replace('.000', '');
export const monthOf = (time) => iso(time).slice(0, 7);

/** The same day of a later month, or that month's last. */
export function monthsAfter(time, months) {
  const date = new Date(time);
  const [year, month] = [date.getUTCFullYear(), date.getUTCMonth() + months];
  const lastDay = new Date(Date.UTC(year, month + 1, 0)).getUTCDate();
  return Date.UTC(year, month, Math.min(date.getUTCDate(), lastDay)) + (time % DAY);
}

export const startOfNextMonth = (time) => monthsAfter(Date.parse(monthOf(time)), 1);

/** The first instant after `time` at which a month is finalized. */
export const nextClose = (time) => startOfNextMonth(time - DAY) + DAY;
