ALTER TYPE alert_kind ADD VALUE 'spend_limit';
ALTER TYPE alert_kind ADD VALUE 'spend_limit_forecast';
ALTER TYPE alert_kind ADD VALUE 'too_large';

ALTER TABLE alerts
  ADD COLUMN round INTEGER NOT NULL DEFAULT 0,
  ADD COLUMN lapsed BOOLEAN NOT NULL DEFAULT false,
  ADD COLUMN text JSONB;

DROP INDEX alerts_once;
CREATE UNIQUE INDEX alerts_once ON alerts (organization_id, bucket, kind, meter_key, threshold, "limit", round);

-- The first release took any refusal for the cap being reached. The real stop must still be told.
UPDATE alerts SET lapsed = true WHERE kind = 'budget' AND threshold = 100 AND used * 100 < "limit" * 98;

CREATE TABLE announced_stops (
  organization_id TEXT NOT NULL,
  stop TEXT NOT NULL,
  CONSTRAINT announced_stops_pkey PRIMARY KEY (organization_id)
);
