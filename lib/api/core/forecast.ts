import { z } from 'zod';
import type { MeterForecast, SpendForecast } from '@/lib/domain/forecast/forecast';
import { mapEstimate, type Projection } from '@/lib/domain/forecast/project-period';
import { centsToDollars, nanosToDollars } from '@/lib/domain/money';
import { isoSeconds } from '@/lib/domain/time';
import { textSchema } from '@/lib/domain/text';
import type { OperationForecast } from '@/lib/services/insights/forecast/forecast-operations';
import { periodSchema, presentPeriod } from './period';
import { meterQuerySchema } from './reports';

export const forecastQuerySchema = meterQuerySchema.extend({
  operation: textSchema()
    .optional()
    .describe("Narrows a monthly meter's forecast to one operation."),
});

export const outlookSchema = z
  .enum(['no_limit', 'on_track', 'at_risk', 'will_exceed', 'exceeded'])
  .describe('`at_risk`: only the top of the range passes the limit.');
const historySchema = z.enum(['none', 'short', 'enough']).describe('Under two weeks is `short`.');
const runsOutSchema = z.iso
  .datetime()
  .nullable()
  .describe('Null when the limit lasts; the start of the day when it has run out already.');

const estimate = { projected: z.int(), low: z.int(), high: z.int() };

export const forecastSchema = z.object({
  meter: z.string(),
  period: periodSchema,
  operation: z.string().nullable(),
  used: z.int().describe("The period's; today's on a daily meter; a gauge's level."),
  ...estimate,
  daily_rate: z.number().describe('`used` + `daily_rate` × `days_remaining` is `projected`.'),
  days_remaining: z.number(),
  history: historySchema,
  history_days: z.int(),
  recommendation: z.string(),
  limit: z.int().nullable().describe("The whole meter's, as are the next four."),
  reach: z
    .int()
    .nullable()
    .describe(
      'The value of `used` at which the allowance runs out. It is above `limit` after billed units, or when a lower plan began in the period.',
    ),
  outlook: outlookSchema,
  runs_out_at: runsOutSchema,
  projected_charge_usd: z.number(),
  operations: z
    .array(
      z.object({ operation: z.string().nullable(), name: z.string(), used: z.int(), ...estimate }),
    )
    .describe('Their `used` and `projected` add up to the totals.'),
  days: z
    .array(z.object({ date: z.iso.date(), actual: z.int().nullable(), ...estimate }))
    .describe("Running totals; each day's own on a daily meter; a gauge's levels."),
});

export function presentForecast(
  whole: MeterForecast,
  operations: OperationForecast[],
  part?: OperationForecast,
): z.infer<typeof forecastSchema> {
  const subject: Projection & { recommendation: string } = part ?? whole;
  return {
    meter: whole.meter.key,
    period: presentPeriod(whole.period),
    operation: part?.operation ?? null,
    used: subject.used,
    ...mapEstimate(subject, Number),
    daily_rate: subject.dailyRate,
    days_remaining: subject.daysRemaining,
    history: subject.history,
    history_days: subject.historyDays,
    recommendation: subject.recommendation,
    limit: whole.limit,
    reach: whole.reach,
    outlook: whole.outlook,
    runs_out_at: whole.runsOutAt && isoSeconds(whole.runsOutAt),
    projected_charge_usd: nanosToDollars(whole.projectedChargeNanos),
    operations: operations.map(({ operation, name, used, projected, low, high }) => ({
      operation: operation || null,
      name,
      used,
      projected,
      low,
      high,
    })),
    days: subject.path.map(({ day, ...point }) => ({ date: day, ...point })),
  };
}

const dollars = { projected_usd: z.number(), low_usd: z.number(), high_usd: z.number() };

export const spendForecastSchema = z.object({
  period: periodSchema,
  used_usd: z.number().describe('Usage charges over all meters, without the subscription fee.'),
  ...dollars,
  uncapped_usd: z.number().describe('The projection if no cap or spend limit held it down.'),
  monthly_cap_usd: z.number().nullable(),
  outlook: outlookSchema,
  runs_out_at: runsOutSchema,
  spend_limit: z
    .object({ cents: z.int(), outlook: outlookSchema, runs_out_at: runsOutSchema })
    .nullable()
    .describe("The operator's limit, unless the cap lies below it."),
  stopped_by: z
    .enum(['suspended', 'payment_required', 'cap', 'spend_limit', 'trial_limit'])
    .nullable()
    .describe('What refuses usage that costs money now.'),
  history: historySchema,
  recommendation: z.string(),
  days: z
    .array(z.object({ date: z.iso.date(), actual_usd: z.number().nullable(), ...dollars }))
    .describe('Running totals, as if there were no cap.'),
});

export function presentSpendForecast(spend: SpendForecast): z.infer<typeof spendForecastSchema> {
  const { budget, spendLimit } = spend;
  return {
    period: presentPeriod(spend.period),
    used_usd: nanosToDollars(spend.usedNanos),
    projected_usd: nanosToDollars(spend.projectedNanos),
    low_usd: nanosToDollars(spend.lowNanos),
    high_usd: nanosToDollars(spend.highNanos),
    uncapped_usd: nanosToDollars(spend.uncappedNanos),
    monthly_cap_usd: budget && centsToDollars(budget.cents),
    outlook: budget?.outlook ?? 'no_limit',
    runs_out_at: budget?.runsOutAt ? isoSeconds(budget.runsOutAt) : null,
    spend_limit: spendLimit && {
      cents: spendLimit.cents,
      outlook: spendLimit.outlook,
      runs_out_at: spendLimit.runsOutAt && isoSeconds(spendLimit.runsOutAt),
    },
    stopped_by: spend.stop,
    history: spend.history,
    recommendation: spend.recommendation,
    days: spend.path.map(({ day, actual, projected, low, high }) => ({
      date: day,
      actual_usd: actual === null ? null : nanosToDollars(actual),
      projected_usd: nanosToDollars(projected),
      low_usd: nanosToDollars(low),
      high_usd: nanosToDollars(high),
    })),
  };
}
