import { z } from 'zod';
import { defineRoute } from '@/lib/api/define-route';
import { underDemoSignIn } from '@/lib/sandbox/availability';
import { isAdminPersona, listPersonas } from '@/lib/sandbox/personas';

export const GET = defineRoute({
  route: 'GET /api/sandbox/personas',
  family: 'sandbox',
  summary: "List the demo's personas",
  access: 'public',
  available: underDemoSignIn,
  response: z.object({
    personas: z.array(
      z.object({
        id: z.string(),
        name: z.string(),
        organization_name: z.string(),
        story: z.string(),
        system_admin: z.boolean(),
      }),
    ),
  }),
  handle: async ({ ctx }) => ({
    personas: (await listPersonas(ctx)).map((persona) => ({
      id: persona.id,
      name: persona.name,
      organization_name: persona.organizationName,
      story: persona.story,
      system_admin: isAdminPersona(persona),
    })),
  }),
});
