import { z } from 'zod';
import type { Totals } from '@/lib/services/insights/admin/get-totals';

export const totalsSchema = z.object({
  month: z.string(),
  organizations: z.int(),
  paying_subscriptions: z.int(),
  monthly_recurring_cents: z
    .int()
    .describe('Active and past-due subscriptions at their own prices.'),
  usage_cents: z.int(),
  previous_month_usage_cents: z.int(),
  waived_cents: z.int().describe("This month's work past a cap, which was not charged."),
  unbilled_cents: z.int().describe('Owed for usage, and on no invoice yet.'),
  plans: z.array(
    z.object({ plan: z.string(), organizations: z.int(), monthly_recurring_cents: z.int() }),
  ),
});

export function presentTotals(totals: Totals): z.infer<typeof totalsSchema> {
  return {
    month: totals.month,
    organizations: totals.organizations,
    paying_subscriptions: totals.paying,
    monthly_recurring_cents: totals.recurringCents,
    usage_cents: totals.usageCents,
    previous_month_usage_cents: totals.previousUsageCents,
    waived_cents: totals.waivedCents,
    unbilled_cents: totals.unbilledCents,
    plans: totals.plans.map(({ planKey, organizations, recurringCents }) => ({
      plan: planKey,
      organizations,
      monthly_recurring_cents: recurringCents,
    })),
  };
}
