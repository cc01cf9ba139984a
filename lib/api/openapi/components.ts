import { z } from 'zod';
import { toJsonSchema } from './json-schema';
import type { OpenApiDocument } from './types';

const errorSchema = z.object({
  error: z.object({
    code: z.string().describe('Stable: branch on this, never on the message.'),
    message: z.string(),
    request_id: z.string().describe('Also in the `X-Request-Id` header and in the log.'),
    details: z.record(z.string(), z.unknown()).optional(),
  }),
});

const bearer = (description: string): Record<string, string> => ({
  type: 'http',
  scheme: 'bearer',
  description,
});

/** What operations refer to. They add their error responses as they need them. */
export function sharedComponents(): OpenApiDocument['components'] {
  return {
    securitySchemes: {
      apiKey: bearer("An organization's key, `hr_live_…` or `hr_test_…`, with a role."),
      session: bearer("A signed-in user's session token. A browser sends it as a cookie."),
      serviceKey: bearer("The operator's key, which may act for any organization."),
    },
    parameters: {
      OrganizationId: {
        name: 'X-Organization-Id',
        in: 'header',
        required: false,
        description:
          'The organization that the service key acts for; `organization_id` in the query does the same. Other callers may name only their own.',
        schema: { type: 'string' },
      },
      IdempotencyKey: {
        name: 'Idempotency-Key',
        in: 'header',
        required: false,
        description: 'A repeat with the same key gets the first answer, and changes nothing.',
        schema: { type: 'string', minLength: 1, maxLength: 255 },
      },
    },
    responses: {},
    schemas: { Error: toJsonSchema(errorSchema, 'response') },
  };
}
