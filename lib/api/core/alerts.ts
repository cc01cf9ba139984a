import { z } from 'zod';
import { centsToDollars } from '@/lib/domain/money';
import { isBudgetAlert } from '@/lib/domain/notifications/describe-alert';
import { isoSeconds, monthSchema } from '@/lib/domain/time';
import type { DescribedAlert } from '@/lib/services/insights/list-alerts';

export const alertsQuerySchema = z.object({
  month: monthSchema.optional().describe("Lists all of that month's alerts, as they were raised."),
});

export const alertSchema = z.object({
  id: z.string(),
  kind: z.enum(['quota', 'budget', 'quota_forecast', 'budget_forecast']),
  meter: z.string().nullable(),
  period: z.string().describe('A month, or a day on a daily meter.'),
  threshold_pct: z.int(),
  limit: z.number().describe('In units, as is `used`; for the budget, in dollars.'),
  used: z.number(),
  severity: z.enum(['info', 'warning', 'critical']).describe('`critical`: usage is being refused.'),
  title: z.string(),
  message: z.string(),
  created_at: z.iso.datetime(),
});

export function presentAlert(alert: DescribedAlert): z.infer<typeof alertSchema> {
  const { id, kind, bucket: period, severity, title, message } = alert;
  const amount = isBudgetAlert(alert) ? centsToDollars : Number;
  return {
    id,
    kind,
    meter: alert.meterKey || null,
    period,
    threshold_pct: alert.threshold,
    limit: amount(alert.limit),
    used: amount(alert.used),
    severity,
    title,
    message,
    created_at: isoSeconds(alert.createdAt),
  };
}
