import { z } from 'zod';
import type { Budget } from '@/lib/domain/budget';
import { LIMITS } from '@/lib/domain/limits';
import { centsToDollars, dollarsAsCents, nanosToDollars } from '@/lib/domain/money';
import { emailSchema } from '@/lib/domain/text';
import type { BudgetStatus } from '@/lib/services/budget/get-budget';

// Strict, because a misspelled `hard_cap` would otherwise leave spending uncapped.
export const budgetRequestSchema = z
  .strictObject({
    monthly_cap_usd: dollarsAsCents(
      z.number().positive().max(centsToDollars(LIMITS.monthlySpendCents)),
    ),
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

export const budgetResponseSchema = z.object({
  monthly_cap_usd: z.number().nullable().describe('Null when there is no budget.'),
  current_spend_usd: z.number().describe("The month's usage charges, unrounded."),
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
