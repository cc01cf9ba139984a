import { centsToNanos } from '@/lib/domain/money';
import { addMonths, monthOf, type Month } from '@/lib/domain/time';
import { getCatalog } from '@/lib/services/catalog/get-catalog';
import type { Context } from '@/lib/services/context';
import { readExposure } from './read-exposure';

interface PlanTotals {
  planKey: string;
  /** Those on it now, without the deleted. */
  organizations: number;
  /** Subscriptions that are active or past due, and have a price. */
  paying: number;
  /** Their own prices, not the catalog's. An annual price counts as a twelfth. */
  recurringCents: number;
}

/** Each meter's charge is rounded down, as its invoice line is. */
interface UsageTotals {
  usageCents: number;
  previousUsageCents: number;
  /** This month's. */
  waivedCents: number;
}

export interface Totals extends Omit<PlanTotals, 'planKey'>, UsageTotals {
  month: Month;
  plans: PlanTotals[];
  /** One organization's credit does not pay for another's usage, so only what is owed counts. */
  unbilledCents: number;
}

export async function getTotals(ctx: Context): Promise<Totals> {
  const month = monthOf(ctx.clock.now());
  const plans = await totalsByPlan(ctx);
  const exposure = [...(await readExposure(ctx, null)).values()];
  const sum = (pick: (plan: PlanTotals) => number): number =>
    plans.reduce((total, plan) => total + pick(plan), 0);
  return {
    month,
    plans,
    organizations: sum(({ organizations }) => organizations),
    paying: sum(({ paying }) => paying),
    recurringCents: sum(({ recurringCents }) => recurringCents),
    unbilledCents: exposure.reduce((total, cents) => total + Math.max(0, cents), 0),
    ...(await usageTotals(ctx, month)),
  };
}

/** Every plan, in the catalog's order. */
export async function totalsByPlan(ctx: Context): Promise<PlanTotals[]> {
  const { defaultPlanKey } = await getCatalog(ctx);
  return ctx.db.$queryRaw`
    SELECT key AS "planKey", coalesce(members.count, 0)::int AS organizations,
      coalesce(revenue.count, 0)::int AS paying,
      floor(coalesce(annual_cents, 0) / 12)::float8 AS "recurringCents"
    FROM plans
    LEFT JOIN (
      SELECT coalesce(plan_key, ${defaultPlanKey}) AS key, count(*) FROM organizations
      WHERE deleted_at IS NULL GROUP BY 1) members USING (key)
    LEFT JOIN (
      SELECT plan_key AS key, count(*),
        sum(unit_price_cents::numeric * seats * CASE "interval" WHEN 'month' THEN 12 ELSE 1 END)
          AS annual_cents
      FROM subscriptions WHERE status IN ('active', 'past_due') AND unit_price_cents > 0
      GROUP BY 1) revenue USING (key)
    ORDER BY position`;
}

async function usageTotals(ctx: Context, month: Month): Promise<UsageTotals> {
  const previous = addMonths(month, -1);
  const [totals] = await ctx.db.$queryRaw<[UsageTotals]>`
    SELECT coalesce(sum(cents) FILTER (WHERE period = ${month}), 0)::float8 AS "usageCents",
      coalesce(sum(cents) FILTER (WHERE period = ${previous}), 0)::float8 AS "previousUsageCents",
      coalesce(sum(waived) FILTER (WHERE period = ${month}), 0)::float8 AS "waivedCents"
    FROM (
      SELECT left(p.id, 7) AS period, charge_nanos / ${centsToNanos(1)}::bigint AS cents,
        waived_nanos / ${centsToNanos(1)}::bigint AS waived
      FROM usage_periods p JOIN usage_counters c ON c.organization_id = p.organization_id AND bucket = p.id
      WHERE charge_nanos + waived_nanos > 0 AND left(p.id, 7) IN (${month}, ${previous})) lines`;
  return totals;
}
