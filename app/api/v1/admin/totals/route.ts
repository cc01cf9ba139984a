import { presentTotals, totalsSchema } from '@/lib/api/admin/totals';
import { defineRoute } from '@/lib/api/define-route';
import { getTotals } from '@/lib/services/insights/admin/get-totals';

export const GET = defineRoute({
  route: 'GET /api/v1/admin/totals',
  family: 'admin',
  summary: 'Read recurring revenue and usage charges',
  access: 'admin',
  response: totalsSchema,
  handle: async ({ ctx }) => presentTotals(await getTotals(ctx)),
});
