-- What Prisma's schema language cannot say.

CREATE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  RAISE EXCEPTION '% is append-only', TG_TABLE_NAME;
END $$;

CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON usage_events
  FOR EACH STATEMENT EXECUTE FUNCTION refuse_change();

-- Ids are compared as bytes, which is several times faster than by a language's rules.
ALTER TABLE usage_events
  ALTER COLUMN organization_id TYPE text COLLATE "C",
  ALTER COLUMN id TYPE text COLLATE "C";

-- Rows that change with every commit keep room on their page, which spares their indexes.
ALTER TABLE usage_counters SET (fillfactor = 70);
ALTER TABLE usage_days SET (fillfactor = 85);
ALTER TABLE usage_hours SET (fillfactor = 85);
ALTER TABLE rate_windows SET (fillfactor = 70);
