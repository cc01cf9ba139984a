import type { Context } from '@/lib/services/context';

export type PlanDates = Map<string, { createdAt: Date; updatedAt: Date }>;

/** When each plan was made and last edited, by its key. */
export async function getPlanDates(ctx: Context): Promise<PlanDates> {
  const select = { key: true, createdAt: true, updatedAt: true } as const;
  const plans = await ctx.db.plan.findMany({ select });
  return new Map(plans.map(({ key, ...dates }) => [key, dates]));
}
