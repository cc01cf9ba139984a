import { z } from 'zod';
import { BOUNDS } from '@/lib/domain/bounds';
import { dollarsAsNanos } from '@/lib/domain/money';
import { idSchema, isStorable, nameSchema, UNSTORABLE_TEXT } from '@/lib/domain/text';
import { keySchema } from './key';
import { presentationSchema } from './presentation';
import {
  AGGREGATIONS,
  ALLOWANCE_CHANGES,
  METER_KINDS,
  POLICIES,
  USAGE_PERIOD_KINDS,
} from './types';

// The catalog as a JSON document: the format of presets, exports and the admin API.

const MAX_ITEMS = 200;
const MAX_RATE_USD = 1_000_000;

export const limitSchema = z.int().min(0).nullable();
export const rateSchema = dollarsAsNanos(z.number().min(0).max(MAX_RATE_USD));
export const featureValueSchema = z.union([z.boolean(), z.int().min(0), z.null()]);

const priceSchema = z.int().min(0).max(BOUNDS.chargeCents).nullable().default(null);
const smallLimitSchema = z.int32().min(0).nullable().default(null);
const archived = z.boolean().default(false);

export const operatorLimitFields = {
  spend_limit_cents: priceSchema.unwrap().describe("A ceiling on a usage period's spend."),
  trial_spend_limit_cents: priceSchema.unwrap().describe('The same during a trial.'),
  invoice_threshold_cents: z
    .int()
    .min(BOUNDS.leastChargeCents)
    .max(BOUNDS.chargeCents)
    .nullable()
    .describe('Unbilled spend that reaches it is invoiced at once.'),
};

const operationDocumentSchema = z.strictObject({
  key: idSchema,
  name: nameSchema,
  weight: z.int().min(0).max(BOUNDS.operationWeight).default(1),
  archived,
});

export const meterDocumentSchema = z.strictObject({
  key: keySchema,
  name: nameSchema,
  unit: nameSchema,
  kind: z.enum(METER_KINDS),
  aggregation: z.enum(AGGREGATIONS).default('sum'),
  count_failed: z.boolean().default(true),
  rate_usd: rateSchema.prefault(0),
  operations: z.array(operationDocumentSchema).max(MAX_ITEMS).default([]),
  any_operation: z.boolean().default(false),
  archived,
});

export const featureDocumentSchema = z.strictObject({
  key: keySchema,
  name: nameSchema,
  kind: z.enum(['boolean', 'number']).default('boolean'),
  archived,
});

const allowanceDocumentSchema = z.strictObject({
  limit: limitSchema,
  policy: z.enum(POLICIES).default('hard_limit'),
  rate_usd: rateSchema.nullable().default(null),
  per_seat: z.boolean().default(false),
  per_minute: limitSchema.default(null),
  per_hour: limitSchema.default(null),
});

export const planDocumentSchema = z.strictObject({
  key: keySchema,
  name: nameSchema,
  description: z.string().max(500).refine(isStorable, UNSTORABLE_TEXT).default(''),
  monthly_price_cents: priceSchema,
  annual_price_cents: priceSchema,
  per_seat: z.boolean().default(false),
  min_seats: z.int32().min(1).default(1),
  max_seats: smallLimitSchema,
  trial_days: z.int().min(0).max(730).default(0),
  usage_period: z.enum(USAGE_PERIOD_KINDS).default('calendar'),
  allowance_change: z.enum(ALLOWANCE_CHANGES).default('whole'),
  spend_limit_cents: operatorLimitFields.spend_limit_cents.default(null),
  trial_spend_limit_cents: operatorLimitFields.trial_spend_limit_cents.default(null),
  invoice_threshold_cents: operatorLimitFields.invoice_threshold_cents.default(null),
  public: z.boolean().default(true),
  contact_sales: z.boolean().default(false),
  archived,
  max_api_keys: smallLimitSchema,
  max_webhook_endpoints: smallLimitSchema,
  features: z.record(keySchema, featureValueSchema).default({}),
  allowances: z.record(keySchema, allowanceDocumentSchema).default({}),
});

export const catalogDocumentSchema = z.strictObject({
  format: z.literal(1).default(1),
  default_plan: keySchema,
  meters: z.array(meterDocumentSchema).max(MAX_ITEMS),
  features: z.array(featureDocumentSchema).max(MAX_ITEMS).default([]),
  plans: z.array(planDocumentSchema).max(MAX_ITEMS),
  presentation: presentationSchema.default({}),
});

export type CatalogDocument = z.input<typeof catalogDocumentSchema>;
export type MeterDocument = z.input<typeof meterDocumentSchema>;
export type PlanDocument = z.input<typeof planDocumentSchema>;
