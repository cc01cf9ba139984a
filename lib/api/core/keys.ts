import { z } from 'zod';
import { isoSeconds } from '@/lib/domain/time';
import { ROLES } from '@/lib/domain/roles';
import { nameSchema } from '@/lib/domain/text';
import type { KeySummary } from '@/lib/services/accounts/keys/list-keys';

const modeSchema = z.enum(['live', 'test']);

// Strict, because a misspelled `mode` would otherwise make a key that spends money.
export const keyRequestSchema = z.strictObject({
  name: nameSchema.default('API key'),
  role: z.enum(ROLES).default('ingest'),
  mode: modeSchema.default('live').describe('Usage from a test key is never charged.'),
  organization_id: z.string().optional(),
});

export const keySchema = z.object({
  id: z.string(),
  name: z.string(),
  role: z.enum(ROLES),
  mode: modeSchema,
  hint: z.string(),
  created_at: z.iso.datetime(),
});

export function presentKey(key: KeySummary): z.infer<typeof keySchema> {
  const { id, name, role, hint } = key;
  return {
    id,
    name,
    role,
    mode: key.test ? 'test' : 'live',
    hint,
    created_at: isoSeconds(key.createdAt),
  };
}
