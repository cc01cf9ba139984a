ALTER TABLE usage_imports
  ADD COLUMN undated_rows INTEGER NOT NULL DEFAULT 0,
  ADD COLUMN charge_nanos BIGINT;
