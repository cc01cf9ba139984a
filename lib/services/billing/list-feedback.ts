import type { Cancellation, SalesRequest } from '@/lib/infra/database/types';
import type { Context } from '@/lib/services/context';
import {
  withOrganizationNames,
  type Named,
} from '@/lib/services/accounts/organizations/organization-names';

export type SalesRequestRow = Named<SalesRequest>;
export type CancellationRow = Named<Cancellation>;

interface FeedbackQuery {
  /** Every organization's when left out. */
  organizationId?: string;
  pageSize: number;
  offset: number;
}

interface FeedbackPage<Row> {
  total: number;
  rows: Named<Row>[];
}

export async function listSalesRequests(
  ctx: Context,
  query: FeedbackQuery,
): Promise<FeedbackPage<SalesRequest>> {
  const page = newestFirst(query);
  return {
    total: await ctx.db.salesRequest.count({ where: page.where }),
    rows: await withOrganizationNames(ctx, await ctx.db.salesRequest.findMany(page)),
  };
}

export async function listCancellations(
  ctx: Context,
  query: FeedbackQuery,
): Promise<FeedbackPage<Cancellation>> {
  const page = newestFirst(query);
  return {
    total: await ctx.db.cancellation.count({ where: page.where }),
    rows: await withOrganizationNames(ctx, await ctx.db.cancellation.findMany(page)),
  };
}

function newestFirst({ organizationId, pageSize, offset }: FeedbackQuery) {
  const orderBy = [{ createdAt: 'desc' as const }, { id: 'asc' as const }];
  return { where: { organizationId }, orderBy, take: pageSize, skip: offset };
}
