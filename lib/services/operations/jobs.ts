import { closeOrganization } from './close-organization';
import { CLOSE_ORGANIZATION } from '@/lib/services/accounts/organizations/mark-deleted';
import { PUBLISH_LIMITS_TO_REDIS } from '@/lib/services/accounts/notices/limits-changed';
import { handleJob, type Job } from '@/lib/services/define-job';
import { publishLimits } from '@/lib/services/notifications/publish-limits';

export const adminJobs: Job[] = [
  handleJob(PUBLISH_LIMITS_TO_REDIS, (ctx, { message }) => publishLimits(ctx, message)),
  handleJob(CLOSE_ORGANIZATION, (ctx, { organizationId }) =>
    closeOrganization(ctx, organizationId),
  ),
];
