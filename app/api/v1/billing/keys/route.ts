import { z } from 'zod';
import { keyRequestSchema, keySchema, presentKey } from '@/lib/api/core/keys';
import { defineRoute } from '@/lib/api/define-route';
import { createKey } from '@/lib/services/operations/create-key';
import { listKeys } from '@/lib/services/accounts/keys/list-keys';

export const GET = defineRoute({
  route: 'GET /api/v1/billing/keys',
  family: 'core',
  summary: 'List API keys',
  access: { role: 'account_admin' },
  response: z.object({ keys: z.array(keySchema) }),
  handle: async ({ ctx, organizationId }) => ({
    keys: (await listKeys(ctx, organizationId)).map(presentKey),
  }),
});

export const POST = defineRoute({
  route: 'POST /api/v1/billing/keys',
  family: 'core',
  summary: 'Create an API key',
  access: { role: 'account_admin', liveOnly: true },
  body: keyRequestSchema,
  response: keySchema.extend({ key: z.string().describe('The secret, shown this once.') }),
  errors: ['PLAN_QUOTA_EXCEEDED'],
  async handle({ ctx, caller, organizationId, body: { name, role, mode } }) {
    const key = await createKey(ctx, caller, organizationId, { name, role, test: mode === 'test' });
    return { ...presentKey(key), key: key.secret };
  },
});
