import type { JobType } from '@/lib/infra/jobs';
import type { Context } from '@/lib/services/context';
import { handleJob, type Job, type OrganizationJob } from '@/lib/services/define-job';
import { enqueueForEach } from '@/lib/services/enqueue-for-each';
import { alignPeriodsNow } from './align-periods';

/** Enqueue it with an edit of the plan's `usage_period`. */
export const ALIGN_PLAN_PERIODS: JobType<{ planKey: string }> = { name: 'align-plan-periods' };

const ALIGN_PERIODS: OrganizationJob = { name: 'align-periods' };

async function alignPlanPeriods(ctx: Context, planKey: string): Promise<void> {
  const members = await ctx.db.$queryRaw<
    { id: string }[]
  >`SELECT id FROM organizations WHERE plan_key = ${planKey}`;
  await enqueueForEach(ctx, ALIGN_PERIODS, members);
}

export const periodJobs: Job[] = [
  handleJob(ALIGN_PLAN_PERIODS, (ctx, { planKey }) => alignPlanPeriods(ctx, planKey)),
  handleJob(ALIGN_PERIODS, (ctx, { organizationId }) => alignPeriodsNow(ctx, organizationId)),
];
