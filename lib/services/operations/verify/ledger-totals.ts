/**
 * How each derived table follows from the ledger, for the organization `$1`. Written apart from
 * the metering path on purpose, so that each is a check on the other.
 */
export interface DerivedTable {
  table: string;
  keys: string[];
  values: string[];
  /** Selects `keys`, then `values`. */
  fromLedger: string;
}

/** An event of the first release lies in its calendar month. */
export const PERIOD_OF_EVENT = `coalesce(period_id, to_char(occurred_at, 'YYYY-MM'))`;

export const FACTS = `(
  SELECT e.*, v.event_id IS NULL AS counts FROM usage_events e
  LEFT JOIN usage_voids v ON v.organization_id = $1 AND v.event_id = e.id
  WHERE e.organization_id = $1) facts`;

export const DERIVED_TABLES: DerivedTable[] = [
  {
    table: 'usage_counters',
    keys: ['bucket', 'meter_key'],
    values: ['units', 'billed_units', 'charge_nanos', 'waived_nanos', 'stretches'],
    fromLedger: `
      SELECT counted, meter_key, sum(units), sum(billed_units), sum(charge_nanos), sum(waived_nanos),
        coalesce(jsonb_agg(jsonb_build_object('basis', basis, 'units', units, 'billedUnits', billed_units,
            'chargeNanos', charge_nanos::text, 'waivedNanos', waived_nanos::text) ORDER BY stretch)
          FILTER (WHERE stretch IS NOT NULL AND counted = bucket), '[]')
      FROM (
        SELECT period_id, bucket, meter_key, stretch, min(basis::text)::jsonb AS basis, sum(units) AS units,
          sum(billed_units) AS billed_units, sum(charge_nanos) AS charge_nanos, sum(waived_nanos) AS waived_nanos
        FROM ledger_entries WHERE organization_id = $1 GROUP BY 1, 2, 3, 4
      ) stretches, LATERAL (SELECT period_id UNION SELECT bucket) buckets(counted)
      GROUP BY 1, 2`,
  },
  {
    table: 'usage_days',
    keys: ['meter_key', 'day', 'operation', 'api_key_id', 'period_id'],
    values: [
      'events',
      'quantity',
      'units',
      'billed_units',
      'charge_nanos',
      'failed_quantity',
      'timed_events',
      'duration_ms',
    ],
    // A voided event keeps its verdict here, and the void's entry says which rows gave up how much.
    fromLedger: `
      SELECT meter_key, day, operation, api_key_id, period_id, events, quantity, units,
        billed_units + coalesce(billed_change, 0), charge_nanos + coalesce(charge_change, 0),
        failed_quantity, timed_events, duration_ms
      FROM (
        SELECT meter_key, occurred_at::date AS day, operation, api_key_id, ${PERIOD_OF_EVENT} AS period_id,
          count(*) FILTER (WHERE counts) AS events, sum(quantity * counts::int) AS quantity,
          sum(units * counts::int) AS units, sum(billed_units) AS billed_units, sum(charge_nanos) AS charge_nanos,
          coalesce(sum(quantity) FILTER (WHERE counts AND NOT success), 0) AS failed_quantity,
          count(duration_ms) FILTER (WHERE counts) AS timed_events,
          coalesce(sum(duration_ms) FILTER (WHERE counts), 0) AS duration_ms
        FROM ${FACTS} GROUP BY 1, 2, 3, 4, 5
      ) sent LEFT JOIN (
        SELECT meter_key, day, operation, "apiKeyId" AS api_key_id, period_id,
          sum("billedUnits") AS billed_change, sum("chargeNanos") AS charge_change
        FROM ledger_entries, jsonb_to_recordset(shares) AS share(
          day date, operation text, "apiKeyId" text, "billedUnits" bigint, "chargeNanos" bigint)
        WHERE organization_id = $1 AND shares IS NOT NULL GROUP BY 1, 2, 3, 4, 5
      ) voided USING (meter_key, day, operation, api_key_id, period_id)`,
  },
  {
    table: 'usage_hours',
    keys: ['meter_key', 'hour'],
    values: ['units'],
    fromLedger: `
      SELECT meter_key, date_trunc('hour', occurred_at), sum(units * counts::int) FROM ${FACTS} GROUP BY 1, 2`,
  },
];
