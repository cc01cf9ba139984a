import { getApiDocument } from '@/app/_lib/api-document';
import { defineRoute } from '@/lib/api/define-route';

export const GET = defineRoute({
  route: 'GET /api/openapi.json',
  family: 'operations',
  summary: 'Read the OpenAPI document',
  access: 'public',
  response: { contentType: 'application/json' },
  handle: async ({ ctx }) => Response.json(await getApiDocument(ctx)),
});
