import fs from 'node:fs';
import path from 'node:path';
import type pg from 'pg';
import { PROJECT_ROOT } from './rig';

export const ORGANIZATIONS = 1000;
export const TOKENS_PER_EVENT = 100;

/** At $10 a million tokens, all of them billed. */
const NANOS_PER_TOKEN = 10_000;
/** The year up to the dump's frozen clock. */
const [FROM, TO] = ['2025-04-15T12:00:00Z', '2026-04-15T12:00:00Z'];

/**
 * Makes a database of the first release: the tests' dump, and beside its organizations many more
 * with a year of events, rollups and statements. It is written in that release's schema, by SQL,
 * since its API would take ten times as long.
 */
export async function fillReleaseLedger(client: pg.Client, events: number): Promise<void> {
  const dump = path.join(PROJECT_ROOT, 'tests/fixtures/release-1-mid-month.sql');
  await client.query(fs.readFileSync(dump, 'utf8'));
  const each = Math.ceil(events / ORGANIZATIONS);
  const charge = TOKENS_PER_EVENT * NANOS_PER_TOKEN;
  await client.query(`
    SET search_path = public; SET TIME ZONE 'UTC'; SET work_mem = '256MB';
    INSERT INTO organizations (id, name, plan_key, created_at)
    SELECT 'org_bench_' || lpad(n::text, 18, '0'), 'Synthetic benchmark', 'payg', '${FROM}'
    FROM generate_series(1, ${ORGANIZATIONS}) n;

    INSERT INTO usage_events (organization_id, id, meter_key, operation, quantity, units,
      billed_units, charge_nanos, occurred_at, recorded_at, timestamped, mode, api_key_id)
    SELECT o.id, lpad(n::text, 36, '0'), 'llm_tokens', 'chat', ${TOKENS_PER_EVENT},
      ${TOKENS_PER_EVENT}, ${TOKENS_PER_EVENT}, ${charge}, at, at, false, 'live', ''
    FROM (SELECT id FROM organizations WHERE id LIKE 'org_bench_%' ORDER BY id) o,
      LATERAL (SELECT n, timestamptz '${FROM}' + (timestamptz '${TO}' - '${FROM}') * ((n - 1.0) / ${each}) AS at
        FROM generate_series(1, ${each}) n WHERE o.id IS NOT NULL OFFSET 0) spread;

    INSERT INTO usage_hours (organization_id, meter_key, hour, units)
    SELECT organization_id, 'llm_tokens', date_trunc('hour', occurred_at), sum(units)
    FROM usage_events WHERE organization_id LIKE 'org_bench_%' GROUP BY 1, 3 ORDER BY 1, 3;

    INSERT INTO usage_days (organization_id, meter_key, day, operation, api_key_id, events,
      quantity, units, billed_units, charge_nanos, failed_quantity, timed_events, duration_ms)
    SELECT organization_id, 'llm_tokens', hour::date, 'chat', '', sum(units) / ${TOKENS_PER_EVENT},
      sum(units), sum(units), sum(units), sum(units) * ${NANOS_PER_TOKEN}, 0, 0, 0
    FROM usage_hours WHERE organization_id LIKE 'org_bench_%' GROUP BY 1, 3;

    INSERT INTO usage_counters (organization_id, period, meter_key, units, billed_units, charge_nanos)
    SELECT organization_id, to_char(day, 'YYYY-MM'), 'llm_tokens', sum(units), sum(units), sum(charge_nanos)
    FROM usage_days WHERE organization_id LIKE 'org_bench_%' GROUP BY 1, 2;

    INSERT INTO statements (organization_id, month, status, lines, usage_cents, finalized_at)
    SELECT organization_id, period, 'invoiced',
      jsonb_build_array(jsonb_build_object('meterKey', meter_key, 'meterName', 'LLM tokens',
        'unit', 'tokens', 'units', units, 'billedUnits', units, 'amountCents', charge_nanos / 10000000)),
      charge_nanos / 10000000, (period || '-02')::date + interval '1 month'
    FROM usage_counters WHERE organization_id LIKE 'org_bench_%' AND period < '2026-04'`);
  await client.query('ANALYZE');
  await client.query('CHECKPOINT');
}
