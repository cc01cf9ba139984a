import type { Job } from '@/lib/services/jobs/define-job';

export const billingJobs: Job[] = [];
