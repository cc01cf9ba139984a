import { z } from 'zod';
import { defineRoute } from '@/lib/api/define-route';
import { CYCLES, INTERVAL_OF } from '@/lib/domain/billing/subscription';
import { nameSchema } from '@/lib/domain/text';
import { inSandbox } from '@/lib/sandbox/availability';
import { createSandboxOrganization } from '@/lib/sandbox/organizations';

const secret = z.string();

export const POST = defineRoute({
  route: 'POST /api/sandbox/organizations',
  family: 'sandbox',
  summary: 'Create an organization with keys and sessions',
  description:
    'A paid plan starts active, with a good card and no trial. A plan that cannot be bought is assigned as managed.',
  access: 'service',
  available: inSandbox,
  body: z.strictObject({
    name: nameSchema,
    plan: nameSchema.optional(),
    billing_cycle: z.enum(CYCLES).optional(),
  }),
  response: z.object({
    organization_id: z.string(),
    keys: z.object({
      account_admin: secret,
      billing: secret,
      ingest: secret,
      viewer: secret,
      test: secret,
    }),
    sessions: z.object({ admin: secret, member: secret }),
  }),
  errors: ['INVALID_PLAN'],
  async handle({ ctx, caller, body: { name, plan, billing_cycle } }) {
    const wanted = { name, planKey: plan, interval: billing_cycle && INTERVAL_OF[billing_cycle] };
    const { id, keys, sessions } = await createSandboxOrganization(ctx, caller, wanted);
    return { organization_id: id, keys, sessions };
  },
});
