import { csvDownload, exportQuerySchema } from '@/lib/api/core/export';
import { CSV } from '@/lib/api/core/imports';
import { defineRoute } from '@/lib/api/define-route';
import { monthOf } from '@/lib/domain/time';
import { exportEvents } from '@/lib/services/insights/export-events';

export const GET = defineRoute({
  route: 'GET /api/v1/billing/export',
  family: 'core',
  summary: "Download a month's events as CSV",
  description: 'Streamed, oldest first. The file can be imported again as the same events.',
  access: { role: 'viewer' },
  query: exportQuerySchema,
  response: CSV,
  async handle({ ctx, organizationId, query }) {
    const month = query.month ?? monthOf(ctx.clock.now());
    return csvDownload(month, await exportEvents(ctx, organizationId, month));
  },
});
