import { z } from 'zod';
import type { CapTrial } from '@/lib/domain/advice/preview-cap';
import type { Budget } from '@/lib/domain/budget';
import { BOUNDS } from '@/lib/domain/bounds';
import { expectedSchema } from '@/lib/domain/edit-conflict';
import { centsToDollars, dollarsAsCents, nanosToDollars } from '@/lib/domain/money';
import { isoSeconds } from '@/lib/domain/time';
import { emailSchema } from '@/lib/domain/text';
import type { BudgetStatus } from '@/lib/services/metering/budget/get-budget';
import { outlookSchema } from './forecast';

const capSchema = dollarsAsCents(
  z.number().positive().max(centsToDollars(BOUNDS.monthlySpendCents)),
);

// Strict, because a misspelled `hard_cap` would otherwise leave spending uncapped.
export const budgetRequestSchema = z
  .strictObject({
    monthly_cap_usd: capSchema,
    alert_email: emailSchema.nullish(),
    hard_cap: z.boolean().default(false).describe('Refuse usage that would pass the cap.'),
    allow_soft_overage: z.boolean().default(true).describe('False also refuses at the cap.'),
    organization_id: z.string().optional(),
  })
  .transform((body): Budget => ({
    capCents: body.monthly_cap_usd,
    hardCap: body.hard_cap,
    allowSoftOverage: body.allow_soft_overage,
    alertEmail: body.alert_email ?? null,
  }));

export const budgetChangeSchema = z
  .strictObject({
    monthly_cap_usd: capSchema.optional(),
    alert_email: emailSchema.nullish(),
    hard_cap: z.boolean().optional().describe('Refuse usage that would pass the cap.'),
    allow_soft_overage: z.boolean().optional().describe('False also refuses at the cap.'),
    expected: expectedSchema,
    organization_id: z.string().optional(),
  })
  .transform((body) => ({
    change: {
      capCents: body.monthly_cap_usd,
      hardCap: body.hard_cap,
      allowSoftOverage: body.allow_soft_overage,
      alertEmail: body.alert_email,
    },
    expected: body.expected,
  }));

export const budgetResponseSchema = z.object({
  monthly_cap_usd: z.number().nullable().describe('Null when there is no budget.'),
  current_spend_usd: z.number().describe("The period's usage charges, unrounded."),
  alert_email: z.string().nullable(),
  hard_cap: z.boolean(),
  allow_soft_overage: z.boolean(),
  alerts_sent: z.array(z.string()),
  next_alert_threshold_pct: z.int().nullable(),
});

export function presentBudget(status: BudgetStatus): z.infer<typeof budgetResponseSchema> {
  const { budget } = status;
  return {
    monthly_cap_usd: budget && centsToDollars(budget.capCents),
    current_spend_usd: nanosToDollars(status.spendNanos),
    alert_email: budget?.alertEmail ?? null,
    hard_cap: budget?.hardCap ?? false,
    allow_soft_overage: budget?.allowSoftOverage ?? true,
    alerts_sent: status.alertsSent.map((threshold) => `${threshold}%`),
    next_alert_threshold_pct: status.nextThreshold,
  };
}

export const capQuerySchema = z.object({ monthly_cap_usd: z.coerce.number().pipe(capSchema) });

export const capPreviewSchema = z.object({
  last_month: z
    .object({
      month: z.string(),
      spend_usd: z.number(),
      stopped_on: z.iso.date().nullable(),
      cut_short_on: z.iso
        .date()
        .nullable()
        .describe('When a cap or spend limit refused usage, which `spend_usd` therefore lacks.'),
    })
    .nullable()
    .describe("The last period's usage at today's terms. Null when there was none."),
  this_month: z.object({
    spend_usd: z.number(),
    projected_usd: z.number(),
    outlook: outlookSchema,
    runs_out_at: z.iso.datetime().nullable(),
    refused_on: z.iso.date().nullable().describe('When a cap this high or higher refused usage.'),
  }),
});

export function presentCapPreview({ last, running }: CapTrial): z.infer<typeof capPreviewSchema> {
  return {
    last_month: last && {
      month: last.period.id,
      spend_usd: nanosToDollars(last.spendNanos),
      stopped_on: last.passedOn,
      cut_short_on: last.cutShort?.day ?? null,
    },
    this_month: {
      spend_usd: nanosToDollars(running.spendNanos),
      projected_usd: nanosToDollars(running.projectedNanos),
      outlook: running.outlook,
      runs_out_at: running.reachedAt && isoSeconds(running.reachedAt),
      refused_on: running.refusedOn,
    },
  };
}
