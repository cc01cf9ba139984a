import { z } from 'zod';
import type { Meter } from '@/lib/domain/catalog/types';
import { isoSeconds } from '@/lib/domain/time';
import type { CurrentAlert } from '@/lib/services/insights/list-alerts';

export const alertSchema = z.object({
  id: z.string(),
  type: z.enum(['quota_warning', 'quota_exceeded', 'quota_forecast']),
  severity: z.enum(['warning', 'critical']).describe('Critical once the allowance is used up.'),
  threshold_percent: z.int(),
  current_percent: z.number(),
  message: z.string(),
  action_url: z.string().describe('A path in the portal.'),
  created_at: z.iso.datetime(),
});

export const alertsSchema = z.object({
  alerts: z.array(alertSchema),
  has_critical_alerts: z.boolean(),
});

export function presentAlerts(meter: Meter, current: CurrentAlert[]): z.infer<typeof alertsSchema> {
  const alerts = current
    .filter(({ meterKey, kind }) => meterKey === meter.key && kind !== 'too_large')
    .map(presentAlert);
  return { alerts, has_critical_alerts: alerts.some(({ severity }) => severity === 'critical') };
}

function presentAlert(alert: CurrentAlert): z.infer<typeof alertSchema> {
  const reached = alert.threshold < 100 ? 'quota_warning' : 'quota_exceeded';
  const type = alert.kind === 'quota_forecast' ? alert.kind : reached;
  return {
    id: alert.id,
    type,
    severity: type === 'quota_exceeded' ? 'critical' : 'warning',
    threshold_percent: alert.threshold,
    current_percent: alert.percentUsed,
    message: `${alert.title}. ${alert.message}`,
    action_url: alert.actionPath,
    created_at: isoSeconds(alert.createdAt),
  };
}
