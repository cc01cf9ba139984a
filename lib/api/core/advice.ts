import { z } from 'zod';
import type { PlanQuote } from '@/lib/domain/advice/compare-plans';
import { describeShortfall } from '@/lib/domain/advice/explain';
import { CYCLES } from '@/lib/domain/billing/subscription';
import type { PlanAdvice } from '@/lib/services/insights/advice/get-plan-advice';

const costSchema = z.object({
  month: z.string(),
  fee_cents: z.int(),
  usage_cents: z.number(),
  total_cents: z.number(),
});

const quoteSchema = z.object({
  plan: z.string(),
  name: z.string(),
  current: z.boolean(),
  fits: z.boolean(),
  limits_passed: z.array(z.string()),
  total_cents: z.number().nullable().describe('Null when the price is agreed with sales.'),
  months: z.array(costSchema),
});

function presentQuote(quote: PlanQuote, months: string[]): z.infer<typeof quoteSchema> {
  return {
    plan: quote.plan.key,
    name: quote.plan.name,
    current: quote.current,
    fits: quote.fits,
    limits_passed: quote.shortfalls.map(describeShortfall),
    total_cents: quote.priced ? quote.totalCents : null,
    months: (quote.priced ? quote.months : []).map((cost, index) => ({
      month: months[index] ?? '',
      fee_cents: cost.feeCents,
      usage_cents: cost.usageCents,
      total_cents: cost.totalCents,
    })),
  };
}

export const adviceSchema = z.object({
  recommended_plan: z.string().nullable(),
  saving_cents: z.number().nullable().describe('Over all the months; negative when it costs more.'),
  features_lost: z.array(z.string()),
  summary: z.string(),
  billing_cycle: z.enum(CYCLES),
  months: z
    .array(z.string())
    .describe("Periods' ids, oldest first. The last is the running one, as forecast."),
  plans: z.array(quoteSchema),
});

export function presentAdvice(advice: PlanAdvice): z.infer<typeof adviceSchema> {
  const months = advice.periods.map(({ id }) => id);
  return {
    recommended_plan: advice.recommended?.plan.key ?? null,
    saving_cents: advice.savingCents,
    features_lost: advice.featuresLost,
    summary: advice.summary,
    billing_cycle: advice.cycle,
    months,
    plans: advice.quotes.map((quote) => presentQuote(quote, months)),
  };
}
