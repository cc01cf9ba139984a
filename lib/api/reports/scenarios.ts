import { z } from 'zod';
import { comparePlans, type PlanQuote, listTerms } from '@/lib/domain/advice/compare-plans';
import { typicalMonth } from '@/lib/domain/advice/plan-cost';
import { activeMeters } from '@/lib/domain/catalog/lookup';
import type { Catalog, Meter } from '@/lib/domain/catalog/types';
import { parseOrThrow } from '@/lib/domain/errors';
import { BOUNDS } from '@/lib/domain/bounds';
import { allowanceFor } from '@/lib/domain/terms';
import { dollarsOrNull } from './plans';

interface Need {
  name: string;
  meter: Meter;
  scale: number;
  amount: number;
}

const cost = z.number().nullable().describe('Dollars. Null when the price is agreed with sales.');

export const scenarioSchema = z.object({
  scenario: z.record(z.string(), z.number()).describe('What was asked; 0 for what was left out.'),
  recommended_plan: z.string().nullable().describe('The cheapest that fits; null when none does.'),
  monthly_cost: cost,
  yearly_cost: cost,
  savings_yearly: cost,
  fits_within_limits: z.boolean(),
  headroom: z
    .record(z.string(), z.number().nullable())
    .describe('What the plan includes beyond the scenario. Null is unlimited.'),
});

export function presentScenario(
  catalog: Catalog,
  query: Record<string, string>,
): z.infer<typeof scenarioSchema> {
  const needs = readNeeds(catalog, query);
  const units = Object.fromEntries(
    needs.map(({ meter, scale, amount }) => [meter.key, Math.ceil(amount * scale)]),
  );
  const { recommended } = comparePlans(catalog, [typicalMonth(catalog, units)]);
  const { monthly, yearly } = costsInCents(recommended);
  const headroomOf = ({ meter, scale, amount }: Need): number | null => {
    const limit = recommended ? allowanceFor(listTerms(recommended.plan), meter).limit : 0;
    return limit === null ? null : Number(Math.max(0, limit / scale - amount).toFixed(3));
  };
  return {
    scenario: Object.fromEntries(needs.map(({ name, amount }) => [name, amount])),
    recommended_plan: recommended?.plan.key ?? null,
    monthly_cost: dollarsOrNull(monthly),
    yearly_cost: dollarsOrNull(yearly),
    savings_yearly: dollarsOrNull(
      monthly === null || yearly === null ? null : monthly * 12 - yearly,
    ),
    fits_within_limits: recommended !== null,
    headroom: Object.fromEntries(needs.map((need) => [need.name, headroomOf(need)])),
  };
}

function readNeeds(catalog: Catalog, query: Record<string, string>): Need[] {
  const meters = activeMeters(catalog);
  const parameters: Record<string, { meter: string; scale?: number }> =
    catalog.presentation.reports?.scenario ??
    Object.fromEntries(meters.map(({ key }) => [key, { meter: key }]));
  return Object.entries(parameters).flatMap(([name, { meter: meterKey, scale = 1 }]) => {
    const meter = meters.find(({ key }) => key === meterKey);
    if (!meter) return [];
    const most = Math.floor(BOUNDS.quantity / scale);
    const bounded = z.coerce.number().min(0).max(most);
    const amount = parseOrThrow(scale === 1 ? bounded.int() : bounded, query[name] ?? 0, name);
    return { name, meter, scale, amount };
  });
}

function costsInCents(quote: PlanQuote | null): Record<'monthly' | 'yearly', number | null> {
  const [month] = quote?.priced ? quote.months : [];
  if (!quote || !month) return { monthly: null, yearly: null };
  const { annualPriceCents, perSeat, minSeats } = quote.plan;
  const yearlyFee =
    annualPriceCents === null ? month.feeCents * 12 : annualPriceCents * (perSeat ? minSeats : 1);
  return { monthly: month.totalCents, yearly: yearlyFee + month.usageCents * 12 };
}
