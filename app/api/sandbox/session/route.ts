import { z } from 'zod';
import { assertSameOrigin } from '@/lib/api/access';
import { defineRoute } from '@/lib/api/define-route';
import { idSchema } from '@/lib/domain/text';
import { underDemoSignIn } from '@/lib/sandbox/availability';
import { signInAs } from '@/lib/sandbox/personas';
import { sessionCookie } from '@/lib/sandbox/sessions';

export const POST = defineRoute({
  route: 'POST /api/sandbox/session',
  family: 'sandbox',
  summary: 'Sign in as a persona',
  access: 'public',
  available: underDemoSignIn,
  body: z.strictObject({ persona: idSchema }),
  response: z.object({ organization_id: z.string(), redirect_to: z.string() }),
  errors: ['FORBIDDEN', 'NOT_FOUND'],
  async handle({ ctx, request, body }) {
    assertSameOrigin(ctx, request);
    const { token, organizationId, systemAdmin } = await signInAs(ctx, body.persona);
    return Response.json(
      { organization_id: organizationId, redirect_to: systemAdmin ? '/admin' : '/dashboard' },
      { headers: sessionCookie(token) },
    );
  },
});

export const DELETE = defineRoute({
  route: 'DELETE /api/sandbox/session',
  family: 'sandbox',
  summary: 'Sign out of the demo',
  access: 'public',
  available: underDemoSignIn,
  response: z.object({}),
  errors: ['FORBIDDEN'],
  handle({ ctx, request }) {
    assertSameOrigin(ctx, request);
    return Response.json({}, { headers: sessionCookie(null) });
  },
});
