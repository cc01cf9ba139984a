import { z } from 'zod';
import { idSchema } from '@/lib/domain/text';
import { keySchema } from './key';

/** Where a field's value comes from: one of a meter's limits, a feature, or a limit of the plan. */
const sourceSchema = z.union([
  z.strictObject({ limit: keySchema }),
  z.strictObject({ per_minute: keySchema }),
  z.strictObject({ per_hour: keySchema }),
  z.strictObject({ feature: keySchema }),
  z.strictObject({ plan: z.enum(['max_api_keys', 'max_webhook_endpoints']) }),
]);

const fieldsSchema = z.record(keySchema, sourceSchema);

const reportsSchema = z.strictObject({
  /** By operation of the tokens meter, when its `service_type` is not its key. */
  service_types: z.record(idSchema, keySchema).optional(),
  plan_summary: fieldsSchema.optional(),
  plan_details: fieldsSchema.optional(),
  features: fieldsSchema.optional(),
  limits: fieldsSchema.optional(),
  /** The meters under `resource_usage`. */
  resources: z.array(keySchema).optional(),
  /** By query parameter. `scale` is how many of the meter's units one of its own makes. */
  scenario: z
    .record(keySchema, z.strictObject({ meter: keySchema, scale: z.int32().min(1).optional() }))
    .optional(),
});

const accountSchema = z.strictObject({
  /** By meter, when its two fields are not `<meter>_used` and `<meter>_limit`. */
  usage: z.record(keySchema, z.strictObject({ used: keySchema, limit: keySchema })).optional(),
});

const platformSchema = z.strictObject({ limits: fieldsSchema.optional() });

/**
 * Some API responses have a fixed place for "the" meter of a business, or fields named after what
 * it sells. This fills those places; what it leaves out is derived from the catalog. It has no part
 * in any billing rule, and keeps the catalog file's spelling.
 */
export const presentationSchema = z.strictObject({
  primary_meter: keySchema.optional(),
  tokens_meter: keySchema.optional(),
  requests_meter: keySchema.optional(),
  transactions_meter: keySchema.optional(),
  reports: reportsSchema.optional(),
  account: accountSchema.optional(),
  platform: platformSchema.optional(),
});

export type Presentation = z.infer<typeof presentationSchema>;
export type FieldSource = z.infer<typeof sourceSchema>;
