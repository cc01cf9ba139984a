import { tightenedLimits } from '@/lib/domain/catalog/tightened';
import type { Catalog, Policy } from '@/lib/domain/catalog/types';
import { quotaPeriodOf } from '@/lib/domain/metering/buckets';
import type { Transaction } from '@/lib/infra/database/types';

const MAX_LISTED = 500;

interface OverLimit {
  organizationId: string;
  name: string;
  meterKey: string;
  used: number;
  limit: number;
  policy: Policy;
  /** Whether it is past the present limit too. */
  alreadyOver: boolean;
}

export interface Impact {
  /** How many organizations would be past a limit that the edit tightens. */
  organizations: number;
  /** One row for each organization and meter, furthest over first, and cut short when many. */
  overLimit: OverLimit[];
}

/** Who would be over a limit today under the catalog `after`. An override of the limit shields. */
export async function findImpact(
  db: Transaction,
  before: Catalog,
  after: Catalog,
  now: Date,
): Promise<Impact> {
  const limits = tightenedLimits(before, after).map(({ meter, ...limit }) => ({
    ...limit,
    meterKey: meter.key,
    period: quotaPeriodOf(meter, now),
  }));
  if (limits.length === 0) return { organizations: 0, overLimit: [] };
  const rows = await db.$queryRaw<(OverLimit & { organizations: number })[]>`
    WITH terms AS (
      SELECT o.id, o.name, t."meterKey", t.period,
        CASE WHEN own->'limit' IS NULL THEN t."limit" ELSE (own->>'limit')::bigint END AS "limit",
        CASE WHEN own->'limit' IS NULL THEN t."limitBefore" ELSE (own->>'limit')::bigint END AS limit_before,
        coalesce(own->>'policy', t.policy) AS policy,
        coalesce(own->>'policy', t."policyBefore") AS policy_before
      FROM json_to_recordset(${JSON.stringify(limits)}::json) AS t("planKey" text, "meterKey" text,
        period text, "limitBefore" bigint, "limit" bigint, "policyBefore" text, policy text)
      JOIN organizations o ON coalesce(o.plan_key, '') = coalesce(t."planKey", ''),
        LATERAL (SELECT o.overrides->'allowances'->t."meterKey" AS own) override
      WHERE o.deleted_at IS NULL
    ), affected AS (
      SELECT t.id AS "organizationId", t.name, t."meterKey", c.units::float8 AS used,
        t."limit"::float8, t.policy, coalesce(c.units > t.limit_before, false) AS "alreadyOver"
      FROM terms t JOIN usage_counters c
        ON (c.organization_id, c.period, c.meter_key) = (t.id, t.period, t."meterKey")
      WHERE c.units > t."limit"
        AND (t.limit_before IS NULL OR t."limit" < t.limit_before OR t.policy <> t.policy_before)
    )
    SELECT *, (SELECT count(DISTINCT "organizationId")::int FROM affected) AS organizations
    FROM affected ORDER BY used / greatest("limit", 1) DESC, "organizationId", "meterKey"
    LIMIT ${MAX_LISTED}`;
  return {
    organizations: rows[0]?.organizations ?? 0,
    overLimit: rows.map(({ organizations, ...row }) => row),
  };
}
