import { z } from 'zod';
import { organizationSchema, presentOrganization } from '@/lib/api/core/organization';
import { STATEMENT_STATUSES } from '@/lib/domain/billing/statement';
import { CYCLE_OF, LIVE_STATUSES } from '@/lib/domain/billing/subscription';
import { operatorLimitFields } from '@/lib/domain/catalog/document';
import { keySchema } from '@/lib/domain/catalog/key';
import { BOUNDS } from '@/lib/domain/bounds';
import { expectedSchema } from '@/lib/domain/edit-conflict';
import { operatorLimitsDocument } from '@/lib/domain/operator-limits';
import { ORGANIZATION_STATUSES } from '@/lib/domain/organization-status';
import { overridesDocument } from '@/lib/domain/overrides';
import { isoSeconds } from '@/lib/domain/time';
import { lifetimeSchema, operatorLimitsOf, type Terms } from '@/lib/domain/terms';
import { emailSchema, idSchema, nameSchema, textSchema } from '@/lib/domain/text';
import { getOrganizationDetail } from '@/lib/services/insights/admin/get-organization-detail';
import {
  ORGANIZATION_SORTS,
  type OrganizationRow,
} from '@/lib/services/insights/admin/list-organizations';
import type { StatementView } from '@/lib/services/billing/statements/list-statements';
import type { Context } from '@/lib/services/context';
import { pageSchema } from './paging';

export const organizationParamsSchema = z.object({ id: idSchema });

export const newOrganizationSchema = z.strictObject({
  // An id travels in addresses and headers.
  id: z
    .string()
    .max(BOUNDS.idLength)
    .regex(
      /^[a-zA-Z0-9][\w.:@|+=-]*$/,
      'must be letters, digits and _ . : @ | + = -, starting with a letter or digit',
    )
    .optional()
    .describe("Your own id for it, or Clerk's. One is made when it is left out."),
  name: nameSchema,
  billing_email: emailSchema.nullish(),
});

export const organizationEditSchema = z
  .strictObject({
    name: nameSchema,
    billing_email: emailSchema.nullable(),
    ...operatorLimitFields,
    expected: expectedSchema,
  })
  .partial()
  .transform((body) => ({
    details: { name: body.name, billingEmail: body.billing_email },
    limits: {
      spendLimitCents: body.spend_limit_cents,
      trialSpendLimitCents: body.trial_spend_limit_cents,
      invoiceThresholdCents: body.invoice_threshold_cents,
    },
    expected: body.expected,
  }));

export const organizationQuerySchema = pageSchema.extend({
  search: textSchema(254)
    .or(z.literal(''))
    .optional()
    .describe('A part of the name, id or billing email.'),
  plan: keySchema.optional(),
  status: z.enum(ORGANIZATION_STATUSES).optional(),
  sort: z.enum(ORGANIZATION_SORTS).default('name'),
});

export const organizationRowSchema = organizationSchema.extend({
  plan: z.string(),
  status: z.enum(ORGANIZATION_STATUSES),
  used: z.int().describe("Of the catalog's primary meter."),
  limit: z.int().nullable(),
  spend_cents: z.int().describe("This month's usage charges."),
  waived_cents: z.int().describe("This period's work past a cap, which was not charged."),
  unbilled_cents: z
    .int()
    .describe('Owed for usage of any period, and on no invoice yet. Below zero for credit.'),
  stopped_by_cap: z.boolean().describe('Its own spending cap is refusing billed usage.'),
});

export function presentRow(row: OrganizationRow): z.infer<typeof organizationRowSchema> {
  const { organization, plan, status, used, allowance, spendCents } = row;
  return {
    ...presentOrganization(organization),
    plan: plan.key,
    status,
    used,
    limit: allowance.limit,
    spend_cents: spendCents,
    waived_cents: row.waivedCents,
    unbilled_cents: row.unbilledCents,
    stopped_by_cap: row.stoppedByCap,
  };
}

export const overridesResponseSchema = z.object({
  allowances: z.record(z.string(), z.record(z.string(), z.unknown())).describe('By meter.'),
  features: z.record(z.string(), z.unknown()),
  feature_lifetimes: z.record(z.string(), lifetimeSchema).optional().describe('By feature.'),
});

export function presentOverrides({ overrides }: Terms): z.infer<typeof overridesResponseSchema> {
  return overridesDocument(overrides);
}

export const statementSummarySchema = z.object({
  month: z.string(),
  status: z.enum(STATEMENT_STATUSES),
  total_cents: z.int(),
  invoice_id: z.string().nullable(),
});

export function summarizeStatement(
  statement: StatementView,
): z.infer<typeof statementSummarySchema> {
  const { period, status, totalCents, invoiceId } = statement;
  return { month: period.id, status, total_cents: totalCents, invoice_id: invoiceId };
}

export const organizationDetailSchema = organizationRowSchema.extend({
  deleted_at: z.iso.datetime().nullable(),
  overrides: overridesResponseSchema,
  ...operatorLimitFields,
  limits_in_force: z
    .object(operatorLimitFields)
    .describe("Its own three limits, and the plan's where it has none."),
  subscription: z
    .object({
      status: z.enum(LIVE_STATUSES),
      billing_cycle: z.enum(CYCLE_OF),
      seats: z.int(),
      price_cents: z.int().describe('What it pays each cycle, for all seats.'),
      current_period_end: z.iso.datetime(),
      cancel_at: z.iso.datetime().nullable(),
    })
    .nullable(),
  stripe_customer_id: z.string().nullable(),
  unfinalized_months: z.array(z.string()).describe('Ended, with usage and no statement yet.'),
  statements: z.array(statementSummarySchema).describe('The latest twelve.'),
});

/** The organization as it now stands: the answer to reading it, and to most changes. */
export async function answerDetail(
  ctx: Context,
  id: string,
): Promise<z.infer<typeof organizationDetailSchema>> {
  const detail = await getOrganizationDetail(ctx, id);
  const { organization, subscription } = detail;
  return {
    ...presentRow(detail),
    deleted_at: organization.deletedAt && isoSeconds(organization.deletedAt),
    overrides: presentOverrides(detail.terms),
    ...operatorLimitsDocument(detail.terms.tenure.operatorLimits),
    limits_in_force: operatorLimitsDocument(operatorLimitsOf(detail.terms)),
    subscription: subscription.subscribed
      ? {
          status: subscription.status,
          billing_cycle: CYCLE_OF[subscription.interval],
          seats: subscription.seats,
          price_cents: subscription.priceCents,
          current_period_end: isoSeconds(subscription.span.end),
          cancel_at: subscription.cancelAt && isoSeconds(subscription.cancelAt),
        }
      : null,
    stripe_customer_id: subscription.stripeCustomerId,
    unfinalized_months: detail.unfinalized.map(({ period }) => period.id),
    statements: detail.statements.map(summarizeStatement),
  };
}
