-- usage_events is neither read nor rewritten, so the time does not grow with the number of events.
ALTER TABLE usage_events
  ADD COLUMN period_id TEXT,
  ADD COLUMN stretch INTEGER,
  ADD COLUMN waived_nanos BIGINT,
  ADD COLUMN import_id TEXT;

CREATE TABLE usage_voids (
  organization_id TEXT COLLATE "C" NOT NULL,
  event_id TEXT COLLATE "C" NOT NULL,
  reason TEXT NOT NULL,
  voided_at TIMESTAMPTZ(3) NOT NULL,
  PRIMARY KEY (organization_id, event_id)
);

CREATE TYPE entry_cause AS ENUM ('opening', 'usage', 'void');

CREATE TABLE ledger_entries (
  organization_id TEXT COLLATE "C" NOT NULL,
  sequence BIGSERIAL NOT NULL,
  cause entry_cause NOT NULL,
  period_id TEXT NOT NULL,
  bucket TEXT NOT NULL,
  meter_key TEXT NOT NULL,
  stretch INTEGER,
  price TEXT,
  basis JSONB,
  units BIGINT NOT NULL,
  billed_units BIGINT NOT NULL,
  charge_nanos BIGINT NOT NULL,
  waived_nanos BIGINT NOT NULL,
  shares JSONB,
  recorded_at TIMESTAMPTZ(3) NOT NULL,
  PRIMARY KEY (organization_id, sequence)
);

CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON ledger_entries
  FOR EACH STATEMENT EXECUTE FUNCTION refuse_change();
CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON usage_voids
  FOR EACH STATEMENT EXECUTE FUNCTION refuse_change();

CREATE TABLE usage_periods (
  organization_id TEXT NOT NULL,
  id TEXT NOT NULL,
  starts_at TIMESTAMPTZ(3) NOT NULL,
  ends_at TIMESTAMPTZ(3) NOT NULL,
  anchor TIMESTAMPTZ(3),
  closed_at TIMESTAMPTZ(3),
  interim_cents BIGINT NOT NULL DEFAULT 0,
  PRIMARY KEY (organization_id, id)
);
CREATE INDEX usage_periods_closed_at_ends_at_idx ON usage_periods (closed_at, ends_at);

-- Every month that something refers to. One that has a statement took no more usage.
INSERT INTO usage_periods (organization_id, id, starts_at, ends_at, closed_at)
SELECT organization_id, month, first_day AT TIME ZONE 'UTC', (first_day + interval '1 month') AT TIME ZONE 'UTC', s.finalized_at
FROM (
  SELECT organization_id, period AS month FROM usage_counters WHERE period LIKE '____-__'
  UNION SELECT organization_id, period FROM alerts WHERE period LIKE '____-__'
  UNION SELECT organization_id, month FROM usage_operations
  UNION SELECT organization_id, month FROM statements
) months
LEFT JOIN statements s USING (organization_id, month),
LATERAL (SELECT (month || '-01')::timestamp AS first_day) days;

ALTER TABLE usage_counters RENAME COLUMN period TO bucket;
ALTER TABLE usage_counters
  ADD COLUMN waived_nanos BIGINT NOT NULL DEFAULT 0,
  ADD COLUMN stretches JSONB NOT NULL DEFAULT '[]';

-- Each counter opens with what it holds. The limits and prices behind that were not stored: a void
-- works them out from the events, should it ever need them.
INSERT INTO ledger_entries (organization_id, cause, period_id, bucket, meter_key, stretch, basis,
  units, billed_units, charge_nanos, waived_nanos, recorded_at)
SELECT c.organization_id, 'opening', left(c.bucket, 7), CASE m.kind WHEN 'gauge' THEN 'level' ELSE c.bucket END,
  c.meter_key, CASE WHEN m.kind <> 'gauge' THEN 0 END,
  CASE WHEN m.kind <> 'gauge' THEN jsonb_build_object('periodId', left(c.bucket, 7), 'tenure', -1, 'sinceMs', 0,
    'limit', NULL, 'floor', NULL, 'price', NULL, 'feeMs', NULL) END,
  c.units, c.billed_units, c.charge_nanos, 0, now()
FROM usage_counters c JOIN meters m ON m.key = c.meter_key
WHERE c.bucket LIKE CASE m.kind WHEN 'daily' THEN '____-__-__' ELSE '____-__' END;

UPDATE usage_counters c SET stretches = jsonb_build_array(jsonb_build_object('basis', e.basis, 'units', e.units,
  'billedUnits', e.billed_units, 'chargeNanos', e.charge_nanos::text, 'waivedNanos', '0'))
FROM ledger_entries e
WHERE e.stretch = 0 AND e.organization_id = c.organization_id COLLATE "C" AND (e.bucket, e.meter_key) = (c.bucket, c.meter_key);

ALTER TABLE usage_days DROP CONSTRAINT usage_days_pkey, ADD COLUMN period_id TEXT;
ALTER TABLE usage_days ALTER COLUMN period_id TYPE TEXT USING to_char(day::timestamp, 'YYYY-MM');
ALTER TABLE usage_days ADD PRIMARY KEY (organization_id, meter_key, day, operation, api_key_id, period_id);

ALTER TABLE usage_operations RENAME COLUMN month TO period_id;

ALTER TABLE alerts RENAME COLUMN period TO bucket;
ALTER INDEX alerts_organization_id_period_kind_meter_key_threshold_limi_key RENAME TO alerts_once;

ALTER TABLE holds
  ADD COLUMN by_operator BOOLEAN NOT NULL DEFAULT false,
  ADD COLUMN "placing" JSONB;

ALTER TABLE billing_accounts DROP COLUMN closed_before;

ALTER TABLE invoices
  ADD COLUMN interim INTEGER,
  ADD COLUMN forgone BOOLEAN NOT NULL DEFAULT false;

ALTER TABLE statements
  ADD COLUMN interim_cents BIGINT NOT NULL DEFAULT 0,
  ADD COLUMN through_entry BIGINT NOT NULL DEFAULT 0;

CREATE TABLE interim_bills (
  organization_id TEXT NOT NULL,
  period_id TEXT NOT NULL,
  number INTEGER NOT NULL,
  amount_cents BIGINT NOT NULL,
  invoice_id TEXT,
  created_at TIMESTAMPTZ(3) NOT NULL,
  PRIMARY KEY (organization_id, period_id, number)
);
CREATE INDEX interim_bills_invoice_id_idx ON interim_bills (invoice_id);

-- For queries over many organizations. Null when nothing refers to that period, which then has no usage.
CREATE FUNCTION period_at(organization TEXT, instant TIMESTAMPTZ) RETURNS TEXT LANGUAGE sql STABLE AS $$
  SELECT id FROM usage_periods WHERE organization_id = organization AND starts_at <= instant AND ends_at > instant
$$;
