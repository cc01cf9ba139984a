import { PREPARED } from '@/lib/infra/database/prepared';

// The statement that reads books. Planning it costs Postgres more than running it, so it has only
// the parts that the commands at hand need. Only our own constants are spliced into it.

export interface Needs {
  eventIds: boolean;
  holdIds: boolean;
  operations: boolean;
  pastTerms: boolean;
  pastPeriods: boolean;
}

const ALWAYS = [
  `(SELECT to_json(b) FROM (
    SELECT cap_cents AS "capCents", hard_cap AS "hardCap",
      allow_soft_overage AS "allowSoftOverage", alert_email AS "alertEmail"
    FROM budgets WHERE organization_id = o.id) b) AS budget`,
  `(SELECT json_agg(c) FROM (
    SELECT bucket, meter_key AS "meterKey", units, billed_units AS "billedUnits",
      charge_nanos::text AS "chargeNanos", waived_nanos::text AS "waivedNanos", stretches
    FROM usage_counters WHERE organization_id = o.id AND bucket = ANY(w.buckets || p.ids)) c) AS counters`,
  `(SELECT json_agg(h) FROM (
    SELECT meter_key AS "meterKey", array_agg(id) AS ids,
      coalesce(sum(quantity * weight) FILTER (WHERE mode = 'live'), 0) AS live,
      coalesce(sum(quantity * weight) FILTER (WHERE mode = 'test'), 0) AS test
    FROM holds WHERE organization_id = o.id AND status = 'open' AND expires_at > $2::timestamptz
    GROUP BY meter_key) h) AS held`,
  `(SELECT json_agg(r) FROM (
    SELECT meter_key AS "meterKey", last_at AS "lastAt", minute_units AS "minuteUnits",
      hour_units AS "hourUnits"
    FROM rate_windows WHERE organization_id = o.id) r) AS "rateWindows"`,
  `(SELECT json_agg(a) FROM (
    SELECT kind, meter_key AS "meterKey", bucket, threshold, "limit", used, round, lapsed
    FROM alerts WHERE organization_id = o.id AND bucket = ANY(w.buckets || p.ids)) a) AS alerts`,
];

const WHEN_NEEDED: Record<Exclude<keyof Needs, 'pastPeriods'>, string> = {
  // OFFSET 0 keeps this one probe of the key for each id, whatever the statistics say.
  eventIds: `(SELECT json_agg(e) FROM unnest(w.event_ids) wanted_id, LATERAL (
    SELECT id, meter_key AS "meterKey", operation, quantity, units, charge_nanos::text AS "chargeNanos",
      coalesce(waived_nanos, 0)::text AS "waivedNanos", occurred_at AS "occurredAt", timestamped, mode,
      success, duration_ms AS "durationMs",
      (SELECT true FROM usage_voids WHERE organization_id = o.id AND event_id = wanted_id) AS voided
    FROM usage_events WHERE organization_id = o.id AND id = wanted_id OFFSET 0) e) AS events`,
  holdIds: `(SELECT json_agg(h) FROM (
    SELECT id, meter_key AS "meterKey", operation, quantity, weight, mode, api_key_id AS "apiKeyId",
      cap_cents AS "capCents", by_operator AS "byOperator", "placing", status,
      settled_quantity AS "settledQuantity", expires_at AS "expiresAt"
    FROM holds WHERE organization_id = o.id AND id = ANY(w.hold_ids)) h) AS holds`,
  operations: `(SELECT json_agg(n) FROM (
    SELECT period_id AS "periodId", meter_key AS "meterKey", count(*),
      coalesce(json_agg(operation) FILTER (WHERE operation = ANY(w.operations)), '[]') AS known
    FROM usage_operations
    WHERE organization_id = o.id AND period_id = ANY(p.ids) AND cardinality(w.operations) > 0
    GROUP BY period_id, meter_key) n) AS operations`,
  pastTerms: `(SELECT json_agg(t ORDER BY number) FROM (
    SELECT number, plan_key AS "planKey", overrides, tenure, suspended_at AS "suspendedAt", until
    FROM past_terms WHERE organization_id = o.id AND until > w.earliest) t) AS "pastTerms"`,
};

// A period follows from the last stored one before it, so that comes too. At most one lies ahead.
const LATEST_PERIODS = 'ORDER BY id DESC LIMIT 2';
const PERIODS_SINCE_EARLIEST = `AND id >= coalesce((
  SELECT id FROM usage_periods WHERE organization_id = o.id AND starts_at <= w.earliest
  ORDER BY id DESC LIMIT 1), '')`;

/** Takes what is wanted of each organization as JSON, and the time. */
export function booksQuery(needs: Needs): string {
  const needed = Object.entries(WHEN_NEEDED).flatMap(([need, part]) =>
    needs[need as keyof Needs] ? part : [],
  );
  return `${PREPARED}
    SELECT version, since, (SELECT json_agg(book)::text FROM (
      SELECT o.id, o.plan_key AS "planKey", o.overrides, o.tenure, o.suspended_at AS "suspendedAt",
        o.created_at AS "createdAt", p.periods, ${[...ALWAYS, ...needed].join(',\n')}
      FROM json_to_recordset($1::json) AS w(
        id text, event_ids text[], hold_ids text[], buckets text[], operations text[], earliest timestamptz),
      LATERAL (SELECT * FROM organizations WHERE id = w.id OFFSET 0) o,
      LATERAL (
        SELECT json_agg(period) AS periods, array_agg(id) FILTER (WHERE "end" > w.earliest) AS ids FROM (
          SELECT id, starts_at AS start, ends_at AS "end", anchor, closed_at AS "closedAt", interim_cents AS "interimCents"
          FROM usage_periods WHERE organization_id = o.id
          ${needs.pastPeriods ? PERIODS_SINCE_EARLIEST : LATEST_PERIODS}) period) p
    ) book) AS books FROM catalog_state`;
}
