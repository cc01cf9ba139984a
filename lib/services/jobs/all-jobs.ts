import { adminJobs } from '@/lib/services/admin/jobs';
import { billingJobs } from '@/lib/services/billing/jobs';
import { forgetOldRequests } from '@/lib/services/idempotency/run-once';
import { notificationsJobs } from '@/lib/services/notifications/jobs';
import { defineSweep, type Job } from './define-job';

export const ALL_JOBS: Job[] = [
  ...billingJobs,
  ...notificationsJobs,
  ...adminJobs,
  defineSweep('forget-old-requests', '17 3 * * *', forgetOldRequests),
];
