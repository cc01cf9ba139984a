import { z } from 'zod';
import {
  feedbackQuerySchema,
  presentSalesRequest,
  salesRequestSchema,
} from '@/lib/api/admin/feedback';
import { defineRoute } from '@/lib/api/define-route';
import { paged } from '@/lib/api/params';
import { listSalesRequests } from '@/lib/services/billing/list-feedback';

export const GET = defineRoute({
  route: 'GET /api/v1/admin/sales-requests',
  family: 'admin',
  summary: 'List requests to talk to sales, newest first',
  access: 'admin',
  query: feedbackQuerySchema,
  response: z.object({ total: z.int(), sales_requests: z.array(salesRequestSchema) }),
  async handle({ ctx, query }) {
    const { total, rows } = await listSalesRequests(ctx, paged(query));
    return { total, sales_requests: rows.map(presentSalesRequest) };
  },
});
