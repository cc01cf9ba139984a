import { defineRoute } from '@/lib/api/define-route';
import { inSandbox } from '@/lib/sandbox/availability';
import { inboxSchema, presentInbox } from '@/lib/sandbox/wire';
import { finishJobs } from '@/lib/sandbox/worker';

export const GET = defineRoute({
  route: 'GET /api/sandbox/mail',
  family: 'sandbox',
  summary: 'Read the mail that was sent',
  description: 'Waits first for the jobs under way, so that an alert just raised is there.',
  access: 'service',
  available: inSandbox,
  response: inboxSchema,
  async handle({ ctx }) {
    await finishJobs(ctx);
    return presentInbox(ctx);
  },
});
