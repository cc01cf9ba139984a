import { z } from 'zod';
import {
  cancellationSchema,
  feedbackQuerySchema,
  presentCancellation,
} from '@/lib/api/admin/feedback';
import { defineRoute } from '@/lib/api/define-route';
import { paged } from '@/lib/api/params';
import { listCancellations } from '@/lib/services/billing/list-feedback';

export const GET = defineRoute({
  route: 'GET /api/v1/admin/cancellations',
  family: 'admin',
  summary: 'List cancellations with their reasons, newest first',
  access: 'admin',
  query: feedbackQuerySchema,
  response: z.object({ total: z.int(), cancellations: z.array(cancellationSchema) }),
  async handle({ ctx, query }) {
    const { total, rows } = await listCancellations(ctx, paged(query));
    return { total, cancellations: rows.map(presentCancellation) };
  },
});
