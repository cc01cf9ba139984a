import { z } from 'zod';
import { alertSchema, alertsQuerySchema, presentAlert } from '@/lib/api/core/alerts';
import { defineRoute } from '@/lib/api/define-route';
import {
  alertsVisibleTo,
  listAlertHistory,
  listCurrentAlerts,
} from '@/lib/services/insights/list-alerts';

export const GET = defineRoute({
  route: 'GET /api/v1/billing/alerts',
  family: 'core',
  summary: 'List the alerts that hold now, most urgent first',
  description: "The budget's are listed for the billing role and above.",
  access: { role: 'viewer' },
  query: alertsQuerySchema,
  response: z.object({ alerts: z.array(alertSchema) }),
  async handle({ ctx, caller, organizationId, query: { month } }) {
    const filter = alertsVisibleTo(caller);
    const alerts = month
      ? await listAlertHistory(ctx, organizationId, month, filter)
      : await listCurrentAlerts(ctx, organizationId, filter);
    return { alerts: alerts.map(presentAlert) };
  },
});
