-- Metering locks its organization first, so this waits for what is under way and cannot deadlock with it.
LOCK TABLE organizations IN ACCESS EXCLUSIVE MODE;

-- Every path of the first release that decides usage or money reads catalog_head, and so does its
-- health check. Under a new name, an instance that is still running fails before it writes.
ALTER TABLE catalog_head RENAME TO catalog_state;
ALTER TABLE catalog_state RENAME CONSTRAINT catalog_head_pkey TO catalog_state_pkey;
ALTER TABLE catalog_state ADD COLUMN since TIMESTAMPTZ(3);

CREATE TYPE aggregation AS ENUM ('sum');
CREATE TYPE usage_period_kind AS ENUM ('calendar', 'subscription');
CREATE TYPE allowance_change AS ENUM ('whole', 'prorated');

ALTER TABLE meters
  ADD COLUMN aggregation aggregation NOT NULL DEFAULT 'sum',
  ADD COLUMN count_failed BOOLEAN NOT NULL DEFAULT true;

ALTER TABLE plans
  ADD COLUMN usage_period usage_period_kind NOT NULL DEFAULT 'calendar',
  ADD COLUMN allowance_change allowance_change NOT NULL DEFAULT 'whole',
  ADD COLUMN spend_limit_cents INTEGER,
  ADD COLUMN trial_spend_limit_cents INTEGER,
  ADD COLUMN invoice_threshold_cents INTEGER;

ALTER TABLE allowances ADD COLUMN per_seat BOOLEAN NOT NULL DEFAULT false;

CREATE TABLE catalog_versions (
  version INTEGER PRIMARY KEY,
  since TIMESTAMPTZ(3),
  until TIMESTAMPTZ(3) NOT NULL,
  document JSONB NOT NULL
);
CREATE INDEX catalog_versions_until_idx ON catalog_versions (until);

CREATE TABLE past_terms (
  organization_id TEXT NOT NULL,
  number INTEGER NOT NULL,
  until TIMESTAMPTZ(3) NOT NULL,
  plan_key TEXT,
  overrides JSONB,
  suspended_at TIMESTAMPTZ(3),
  tenure JSONB,
  PRIMARY KEY (organization_id, number)
);

ALTER TABLE organizations ADD COLUMN tenure JSONB;

UPDATE organizations o SET tenure = jsonb_build_object(
  'seats', s.seats,
  'beganMs', (extract(epoch FROM s.created_at) * 1000)::bigint,
  'fee', jsonb_build_object(
    'startMs', (extract(epoch FROM s.period_start) * 1000)::bigint,
    'endMs', (extract(epoch FROM s.period_end) * 1000)::bigint),
  'trialEndMs', (extract(epoch FROM s.trial_end) * 1000)::bigint)
FROM subscriptions s
WHERE s.organization_id = o.id AND s.plan_key = o.plan_key
  AND s.status IN ('active', 'trialing', 'past_due', 'unpaid');

UPDATE organizations o SET tenure = jsonb_build_object(
  'seats', CASE WHEN p.per_seat THEN p.min_seats ELSE 1 END,
  'beganMs', (extract(epoch FROM a.managed_since) * 1000)::bigint)
FROM billing_accounts a JOIN plans p ON p.key = a.managed_plan_key
WHERE a.organization_id = o.id;
