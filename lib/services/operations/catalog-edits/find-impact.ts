import { closedUsage, tightenedLimits } from '@/lib/domain/catalog/tightened';
import type { Catalog, Policy } from '@/lib/domain/catalog/types';
import { commonBucketOf } from '@/lib/domain/metering/buckets';
import { DAY_MS, dayOf } from '@/lib/domain/time';
import type { Transaction } from '@/lib/infra/database/types';

const MAX_LISTED = 500;
const RECENT_DAYS = 30;

interface OverLimit {
  organizationId: string;
  name: string;
  meterKey: string;
  used: number;
  limit: number;
  policy: Policy;
  /** Whether it is past the present limit too. */
  alreadyOver: boolean;
  /** What it uses would no longer be accepted at all. `used` is then of the last 30 days. */
  closed: boolean;
}

export interface Impact {
  /** How many organizations would be at or past a limit that the edit tightens, or use what it closes. */
  organizations: number;
  /** One row for each organization and meter, furthest over first, and cut short when many. */
  overLimit: OverLimit[];
}

/** Who would have no room left today under the catalog `after`. An override of the limit shields. */
export async function findImpact(
  db: Transaction,
  before: Catalog,
  after: Catalog,
  now: Date,
): Promise<Impact> {
  const limits = tightenedLimits(before, after).map(({ meter, ...limit }) => ({
    ...limit,
    meterKey: meter.key,
    period: commonBucketOf(meter, now),
  }));
  const closed = closedUsage(before, after).map(({ meter, ...operations }) => ({
    ...operations,
    meterKey: meter.key,
    gaugePeriod: meter.kind === 'gauge' ? commonBucketOf(meter, now) : null,
  }));
  const since = dayOf(new Date(now.getTime() - RECENT_DAYS * DAY_MS));
  if (limits.length + closed.length === 0) return { organizations: 0, overLimit: [] };
  const rows = await db.$queryRaw<(OverLimit & { organizations: number })[]>`
    WITH terms AS (
      SELECT o.id, o.name, t."meterKey", coalesce(t.period, period_at(o.id, ${now})) AS period,
        CASE WHEN own->'limit' IS NOT NULL THEN (own->>'limit')::numeric
          ELSE t."limit" * CASE WHEN t."perSeat" THEN seats ELSE 1 END - withheld END AS "limit",
        CASE WHEN own->'limit' IS NOT NULL THEN (own->>'limit')::numeric
          ELSE t."limitBefore" * CASE WHEN t."perSeatBefore" THEN seats ELSE 1 END - withheld END AS limit_before,
        coalesce(own->>'policy', t.policy) AS policy,
        coalesce(own->>'policy', t."policyBefore") AS policy_before
      FROM json_to_recordset(${JSON.stringify(limits)}::json) AS t("planKey" text, "meterKey" text,
        period text, "limitBefore" bigint, "limit" bigint, "perSeatBefore" boolean, "perSeat" boolean,
        "policyBefore" text, policy text)
      JOIN organizations o ON coalesce(o.plan_key, '') = coalesce(t."planKey", ''),
        LATERAL (SELECT o.overrides->'allowances'->t."meterKey" AS stored) override,
        LATERAL (SELECT CASE WHEN (stored->>'expires_at')::timestamptz <= ${now} THEN NULL ELSE stored END AS own,
          coalesce((o.tenure->>'seats')::numeric, 1) AS seats,
          CASE WHEN (o.tenure->'fee'->>'endMs')::bigint <= ${now.getTime()} THEN 0
            ELSE coalesce((o.tenure->'withheld'->>t."meterKey")::numeric, 0) END AS withheld) tenure
      WHERE o.deleted_at IS NULL
    ), closed AS (
      SELECT * FROM json_to_recordset(${JSON.stringify(closed)}::json)
        AS t("meterKey" text, "gaugePeriod" text, "acceptedBefore" text[], accepted text[])
    ), closed_usage AS (
      SELECT organization_id, "meterKey", units FROM closed
      JOIN usage_counters ON (meter_key, bucket) = ("meterKey", "gaugePeriod")
      UNION ALL
      SELECT organization_id, "meterKey", units FROM closed JOIN usage_days ON meter_key = "meterKey"
      WHERE "gaugePeriod" IS NULL AND day > ${since}::date AND (accepted IS NULL OR (operation <> ''
        AND operation <> ALL(accepted) AND coalesce(operation = ANY("acceptedBefore"), true)))
    ), affected AS (
      SELECT t.id AS "organizationId", t.name, t."meterKey", c.units::float8 AS used,
        greatest(t."limit", 0)::float8 AS "limit", t.policy, coalesce(c.units > t.limit_before, false) AS "alreadyOver",
        false AS closed
      FROM terms t JOIN usage_counters c
        ON (c.organization_id, c.bucket, c.meter_key) = (t.id, t.period, t."meterKey")
      -- Billed units do not use up an allowance.
      WHERE c.units > 0 AND c.units - c.billed_units >= t."limit"
        AND (t.limit_before IS NULL OR t."limit" < t.limit_before OR t.policy <> t.policy_before)
      UNION ALL
      SELECT o.id, o.name, u."meterKey", sum(u.units)::float8, 0, 'hard_limit', false, true
      FROM closed_usage u JOIN organizations o ON o.id = u.organization_id AND o.deleted_at IS NULL
      GROUP BY o.id, u."meterKey" HAVING sum(u.units) > 0
    )
    SELECT *, (SELECT count(DISTINCT "organizationId")::int FROM affected) AS organizations
    FROM affected ORDER BY used / greatest("limit", 1) DESC, "organizationId", "meterKey"
    LIMIT ${MAX_LISTED}`;
  return {
    organizations: rows[0]?.organizations ?? 0,
    overLimit: rows.map(({ organizations, ...row }) => row),
  };
}
