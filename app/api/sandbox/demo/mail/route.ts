import { defineRoute } from '@/lib/api/define-route';
import { underDemoSignIn } from '@/lib/sandbox/availability';
import { inboxSchema, presentInbox } from '@/lib/sandbox/wire';
import { isSystemAdmin } from '@/lib/services/accounts/caller';

export const GET = defineRoute({
  route: 'GET /api/sandbox/demo/mail',
  family: 'sandbox',
  summary: "Read the persona's mail; as a system admin, everyone's",
  access: { role: 'billing', sessionOnly: true },
  available: underDemoSignIn,
  response: inboxSchema,
  handle: ({ ctx, caller, organizationId }) =>
    presentInbox(ctx, isSystemAdmin(caller) ? undefined : organizationId),
});
