import { z } from 'zod';
import { defineRoute } from '@/lib/api/define-route';
import { idParamsSchema } from '@/lib/api/params';
import { inSandbox } from '@/lib/sandbox/availability';
import { setSandboxCard } from '@/lib/sandbox/organizations';
import { CARDS } from '@/lib/sandbox/stripe/records';

const cardSchema = z.strictObject({ card: z.enum([...CARDS, 'none']) });

export const POST = defineRoute({
  route: 'POST /api/sandbox/organizations/{id}/card',
  family: 'sandbox',
  summary: "Replace or remove an organization's card",
  access: 'service',
  available: inSandbox,
  params: idParamsSchema,
  body: cardSchema,
  response: cardSchema,
  async handle({ ctx, params, body }) {
    await setSandboxCard(ctx, params.id, body.card);
    return body;
  },
});
