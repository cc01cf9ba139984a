import { z } from 'zod';
import { defineRoute } from '@/lib/api/define-route';
import { idParamsSchema } from '@/lib/api/params';
import { revokeKey } from '@/lib/services/accounts/keys/revoke-key';

export const DELETE = defineRoute({
  route: 'DELETE /api/v1/billing/keys/{id}',
  family: 'core',
  summary: 'Revoke an API key',
  access: { role: 'account_admin', liveOnly: true },
  params: idParamsSchema,
  response: z.object({ id: z.string(), status: z.literal('revoked') }),
  async handle({ ctx, caller, organizationId, params: { id } }) {
    await revokeKey(ctx, caller, organizationId, id);
    return { id, status: 'revoked' as const };
  },
});
