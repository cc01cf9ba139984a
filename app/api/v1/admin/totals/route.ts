import { z } from 'zod';
import { defineRoute } from '@/lib/api/define-route';
import { getTotals } from '@/lib/services/admin/get-totals';

export const GET = defineRoute({
  route: 'GET /api/v1/admin/totals',
  family: 'admin',
  summary: 'Read recurring revenue and usage charges',
  access: 'admin',
  response: z.object({
    month: z.string(),
    organizations: z.int(),
    paying_subscriptions: z.int(),
    monthly_recurring_cents: z
      .int()
      .describe('Active and past-due subscriptions at their own prices.'),
    usage_cents: z.int(),
    previous_month_usage_cents: z.int(),
    plans: z.array(
      z.object({ plan: z.string(), organizations: z.int(), monthly_recurring_cents: z.int() }),
    ),
  }),
  async handle({ ctx }) {
    const totals = await getTotals(ctx);
    return {
      month: totals.month,
      organizations: totals.organizations,
      paying_subscriptions: totals.paying,
      monthly_recurring_cents: totals.recurringCents,
      usage_cents: totals.usageCents,
      previous_month_usage_cents: totals.previousUsageCents,
      plans: totals.plans.map(({ planKey, organizations, recurringCents }) => ({
        plan: planKey,
        organizations,
        monthly_recurring_cents: recurringCents,
      })),
    };
  },
});
