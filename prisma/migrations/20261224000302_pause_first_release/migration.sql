-- An instance of the first release that is still running must not only fail, but take the failure
-- for a passing one: after any other kind, its Redis consumer acknowledges entries that it did not
-- store. So its catalog now answers with such an error, and it gives 503 and leaves the stream alone.
CREATE FUNCTION refuse_first_release() RETURNS void LANGUAGE plpgsql AS $$
BEGIN
  RAISE object_not_in_prerequisite_state
    USING MESSAGE = 'A newer Headroom has upgraded this database. Stop this instance.';
END $$;

CREATE VIEW catalog_head AS
SELECT 1 AS id, 0 AS version, '' AS default_plan_key, '{}'::jsonb AS presentation
FROM refuse_first_release();

-- Its metering query gets that far only if every column that it names exists. These stay empty.
ALTER TABLE usage_counters ADD COLUMN period TEXT;
ALTER TABLE usage_operations ADD COLUMN month TEXT;
ALTER TABLE alerts ADD COLUMN period TEXT;
