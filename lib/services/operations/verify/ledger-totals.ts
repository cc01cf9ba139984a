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

export const DERIVED_TABLES: DerivedTable[] = [
  {
    table: 'usage_counters',
    keys: ['period', 'meter_key'],
    values: ['units', 'billed_units', 'charge_nanos'],
    fromLedger: `
      SELECT period, meter_key, sum(units), sum(billed_units), sum(charge_nanos)
      FROM (
        SELECT meter_key, occurred_at::date AS day, sum(units) AS units,
          sum(billed_units) AS billed_units, sum(charge_nanos) AS charge_nanos
        FROM usage_events WHERE organization_id = $1 GROUP BY 1, 2
      ) days JOIN meters ON meters.key = meter_key,
      LATERAL (VALUES
        (to_char(day, 'YYYY-MM')),
        (CASE kind WHEN 'daily' THEN to_char(day, 'YYYY-MM-DD') WHEN 'gauge' THEN 'level' END)
      ) periods(period)
      WHERE period IS NOT NULL GROUP BY 1, 2`,
  },
  {
    table: 'usage_days',
    keys: ['meter_key', 'day', 'operation', 'api_key_id'],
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
    fromLedger: `
      SELECT meter_key, occurred_at::date, operation, api_key_id, count(*), sum(quantity),
        sum(units), sum(billed_units), sum(charge_nanos),
        coalesce(sum(quantity) FILTER (WHERE NOT success), 0), count(duration_ms),
        coalesce(sum(duration_ms), 0)
      FROM usage_events WHERE organization_id = $1 GROUP BY 1, 2, 3, 4`,
  },
  {
    table: 'usage_hours',
    keys: ['meter_key', 'hour'],
    values: ['units'],
    fromLedger: `
      SELECT meter_key, date_trunc('hour', occurred_at), sum(units)
      FROM usage_events WHERE organization_id = $1 GROUP BY 1, 2`,
  },
];
