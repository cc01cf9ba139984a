import { expireOverrides } from '@/lib/services/catalog/terms/expire-overrides';
import { periodJobs } from '@/lib/services/metering/periods/jobs';
import { adminJobs } from '@/lib/services/operations/jobs';
import { billingJobs } from '@/lib/services/billing/jobs';
import { forgetOldRequests } from '@/lib/services/accounts/run-once';
import { notificationsJobs } from '@/lib/services/notifications/jobs';
import { defineSweep, type Job } from '@/lib/services/define-job';

export const ALL_JOBS: Job[] = [
  ...periodJobs,
  ...billingJobs,
  ...notificationsJobs,
  ...adminJobs,
  defineSweep('expire-overrides', '*/5 * * * *', expireOverrides),
  defineSweep('forget-old-requests', '17 3 * * *', forgetOldRequests),
];
