import { LIVE_STATUSES } from '@/lib/domain/billing/subscription';
import { primaryMeter } from '@/lib/domain/catalog/lookup';
import type { Meter, Plan } from '@/lib/domain/catalog/types';
import { footprintOf } from '@/lib/domain/metering/decide';
import { commonBucketOf } from '@/lib/domain/metering/buckets';
import { centsToNanos } from '@/lib/domain/money';
import type { OrganizationStatus } from '@/lib/domain/organization-status';
import type { Allowance } from '@/lib/domain/terms';
import { searchPattern } from '@/lib/infra/database/search-pattern';
import type { Organization } from '@/lib/infra/database/types';
import { budgetStatus } from '@/lib/services/metering/budget/get-budget';
import { getCatalog } from '@/lib/services/catalog/get-catalog';
import type { Context } from '@/lib/services/context';
import { loadBooks } from '@/lib/services/metering/ledger/load-books';
import { readExposure } from './read-exposure';

export const ORGANIZATION_SORTS = ['name', 'newest', 'usage', 'spend', 'unbilled'] as const;

interface OrganizationQuery {
  /** A part of the name, id or billing email, in any letter case. */
  search?: string;
  id?: string;
  plan?: string;
  status?: OrganizationStatus;
  sort?: (typeof ORGANIZATION_SORTS)[number];
  pageSize: number;
  offset: number;
}

export interface OrganizationRow {
  organization: Organization;
  plan: Plan;
  status: OrganizationStatus;
  /** Of the catalog's primary meter. */
  used: number;
  allowance: Allowance;
  /** This month's usage charges, each meter's rounded down as its invoice line will be. */
  spendCents: number;
  /** What this period's work was worth past a cap, and was not charged. */
  waivedCents: number;
  /** Owed for usage of any period, and on no invoice yet. Below zero for credit. */
  unbilledCents: number;
  stoppedByCap: boolean;
}

export interface OrganizationPage {
  total: number;
  meter: Meter;
  rows: OrganizationRow[];
}

interface Found extends Pick<OrganizationRow, 'status' | 'used' | 'spendCents' | 'waivedCents'> {
  id: string;
}

export async function listOrganizations(
  ctx: Context,
  query: OrganizationQuery,
): Promise<OrganizationPage> {
  const { total, found, meter } = await findPage(ctx, query);
  const ids = found.map(({ id }) => id);
  const organizations = await ctx.db.organization.findMany({ where: { id: { in: ids } } });
  const now = ctx.clock.now();
  const footprints = new Map(ids.map((id) => [id, footprintOf([], now)]));
  const books = await loadBooks(ctx, ctx.db, footprints, now);
  const exposure = await readExposure(ctx, ids);
  const rows = found.flatMap(({ id, ...figures }) => {
    const organization = organizations.find((candidate) => candidate.id === id);
    const book = books.get(id);
    if (!organization || !book) return [];
    return {
      ...figures,
      organization,
      unbilledCents: exposure.get(id) ?? 0,
      plan: book.terms.plan,
      allowance: book.allowance(meter),
      stoppedByCap: budgetStatus(book).stopped,
    };
  });
  return { total, meter, rows };
}

/** Usage is read only for the rows of the page, unless the order depends on it. */
async function findPage(
  ctx: Context,
  { search = '', id, plan, status, sort = 'name', pageSize, offset }: OrganizationQuery,
): Promise<{ total: number; found: Found[]; meter: Meter }> {
  const now = ctx.clock.now();
  const catalog = await getCatalog(ctx);
  const meter = primaryMeter(catalog);
  const exposure = sort === 'unbilled' ? await readExposure(ctx, null) : new Map<string, number>();
  const [page] = await ctx.db.$queryRaw<[{ total: number; found: Found[] }]>`
    WITH live AS (
      SELECT DISTINCT ON (organization_id) organization_id, status, cancel_at FROM subscriptions
      JOIN unnest(${LIVE_STATUSES}::text[]) WITH ORDINALITY AS best(name, rank) ON name = status::text
      ORDER BY organization_id, rank, cancel_at DESC
    ), standing AS (
      SELECT o.id, o.name, o.created_at, CASE
          WHEN o.deleted_at IS NOT NULL THEN 'deleted'
          WHEN o.suspended_at <= ${now.toISOString()}::timestamptz THEN 'suspended'
          WHEN a.managed_plan_key IS NOT NULL THEN 'managed'
          WHEN s.status IN ('past_due', 'unpaid') OR o.suspended_at IS NOT NULL THEN 'past_due'
          WHEN s.cancel_at IS NOT NULL THEN 'cancelling'
          ELSE coalesce(s.status::text, 'free') END AS status
      FROM organizations o
      LEFT JOIN live s ON s.organization_id = o.id
      LEFT JOIN billing_accounts a ON a.organization_id = o.id
      WHERE (${id ?? null}::text IS NULL OR o.id = ${id ?? null})
        AND (${plan ?? null}::text IS NULL
          OR coalesce(o.plan_key, ${catalog.defaultPlanKey}) = ${plan ?? null})
        AND concat_ws(E'\n', o.name, o.id, o.billing_email) ~ ${searchPattern(search)}
    ), matching AS (
      SELECT * FROM standing WHERE status = coalesce(${status ?? null}, status)
    ), measured AS NOT MATERIALIZED (
      SELECT *,
        coalesce((SELECT units FROM usage_counters WHERE organization_id = m.id
          AND bucket = coalesce(${commonBucketOf(meter, now)}, period_at(m.id, ${now})) AND meter_key = ${meter.key}), 0) AS used,
        coalesce((SELECT sum(charge_nanos / ${centsToNanos(1)}::bigint) FROM usage_counters
          WHERE organization_id = m.id AND bucket = period_at(m.id, ${now})), 0) AS "spendCents",
        coalesce((SELECT sum(waived_nanos / ${centsToNanos(1)}::bigint) FROM usage_counters
          WHERE organization_id = m.id AND bucket = period_at(m.id, ${now})), 0) AS "waivedCents"
      FROM matching m
    )
    SELECT (SELECT count(*)::int FROM matching) AS total, coalesce(json_agg(page), '[]') AS found
    FROM (
      SELECT id, status, used, "spendCents", "waivedCents" FROM measured
      LEFT JOIN unnest(${[...exposure.keys()]}::text[], ${[...exposure.values()]}::float8[]) owed(id, cents) USING (id)
      ORDER BY CASE ${sort}::text WHEN 'usage' THEN used WHEN 'spend' THEN "spendCents"
        WHEN 'unbilled' THEN coalesce(cents, 0) WHEN 'newest' THEN extract(epoch FROM created_at) END DESC, lower(name), id
      LIMIT ${pageSize} OFFSET ${offset}
    ) page`;
  return { ...page, meter };
}
