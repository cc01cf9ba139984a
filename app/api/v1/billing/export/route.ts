import { csvDownload, exportQuerySchema } from '@/lib/api/core/export';
import { CSV } from '@/lib/api/core/imports';
import { defineRoute } from '@/lib/api/define-route';
import { exportEvents } from '@/lib/services/insights/export-events';
import { getPeriod } from '@/lib/services/metering/periods/read-periods';

export const GET = defineRoute({
  route: 'GET /api/v1/billing/export',
  family: 'core',
  summary: "Download a period's events as CSV",
  description:
    'Holds every meter, and no voided event. Streamed, oldest first. The file can be imported again as the same events.',
  access: { role: 'viewer' },
  query: exportQuerySchema,
  response: CSV,
  async handle({ ctx, organizationId, query }) {
    const period = await getPeriod(ctx, organizationId, query.month);
    return csvDownload(period.id, await exportEvents(ctx, organizationId, period));
  },
});
