import { CLOSE_ORGANIZATION, closeOrganization } from '@/lib/services/clerk/close-organization';
import { PUBLISH_LIMITS_TO_REDIS } from '@/lib/services/events/limits-changed';
import { handleJob, type Job } from '@/lib/services/jobs/define-job';
import { publishLimits } from './publish-limits';

export const adminJobs: Job[] = [
  handleJob(PUBLISH_LIMITS_TO_REDIS, (ctx, { message }) => publishLimits(ctx, message)),
  handleJob(CLOSE_ORGANIZATION, (ctx, { organizationId }) =>
    closeOrganization(ctx, organizationId),
  ),
];
