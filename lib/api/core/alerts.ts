import { z } from 'zod';
import { ALERT_KINDS, isSpendAlert } from '@/lib/domain/alerts';
import { centsToDollars } from '@/lib/domain/money';
import { periodIdSchema } from '@/lib/domain/periods/period';
import { isoSeconds } from '@/lib/domain/time';
import type { DescribedAlert } from '@/lib/services/insights/list-alerts';

export const alertsQuerySchema = z.object({
  month: periodIdSchema
    .optional()
    .describe("A month or a period's id. Lists all of its alerts, as they were raised."),
});

export const alertSchema = z.object({
  id: z.string(),
  kind: z
    .enum(ALERT_KINDS)
    .describe('`too_large`: an event or hold was refused, and smaller ones still fit.'),
  meter: z.string().nullable(),
  period: z.string().describe("A period's id, or a day on a daily meter."),
  threshold_pct: z.int(),
  limit: z.number().describe('In units, as is `used`; with no meter, in dollars.'),
  used: z.number(),
  severity: z.enum(['info', 'warning', 'critical']).describe('`critical`: usage is being refused.'),
  title: z.string(),
  message: z.string(),
  created_at: z.iso.datetime(),
});

export function presentAlert(alert: DescribedAlert): z.infer<typeof alertSchema> {
  const { id, kind, bucket: period, severity, title, message } = alert;
  const amount = isSpendAlert(alert) ? centsToDollars : Number;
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
