import type pg from 'pg';

export type Connection = pg.Pool | pg.PoolClient;

export const ACCOUNT_FILE = 'account';

/**
 * A schema of its own, made on first use, so that an installation on real Stripe never holds these
 * tables. One statement list is one transaction, and the lock orders instances that start together.
 */
const SCHEMA = `
  SELECT pg_advisory_xact_lock(hashtext('stripe_simulator'));
  CREATE SCHEMA IF NOT EXISTS stripe_simulator;
  CREATE TABLE IF NOT EXISTS stripe_simulator.files (
    id text PRIMARY KEY,
    position bigint GENERATED ALWAYS AS IDENTITY UNIQUE,
    content text NOT NULL,
    as_of float8 NOT NULL DEFAULT 0,
    due_at float8);
  CREATE INDEX IF NOT EXISTS files_due ON stripe_simulator.files (due_at);
  CREATE TABLE IF NOT EXISTS stripe_simulator.replies (
    key text PRIMARY KEY,
    fingerprint text NOT NULL,
    status int NOT NULL,
    body text NOT NULL,
    expires_at float8 NOT NULL);
  CREATE TABLE IF NOT EXISTS stripe_simulator.outbox (
    position bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    customer text NOT NULL,
    payload text NOT NULL,
    attempts int NOT NULL DEFAULT 0,
    send_at timestamptz,
    sending_until timestamptz NOT NULL DEFAULT '-infinity');
  INSERT INTO stripe_simulator.files (id, content)
  VALUES ('${ACCOUNT_FILE}', '{"products":[],"prices":[],"configurations":[],"endpoints":[]}')
  ON CONFLICT DO NOTHING`;

export async function createSchema(pool: pg.Pool): Promise<void> {
  const { rows } = await pool.query("SELECT to_regclass('stripe_simulator.outbox') AS name");
  if (!rows[0].name) await pool.query(SCHEMA);
}

export async function inTransaction<T>(
  pool: pg.Pool,
  work: (tx: pg.PoolClient) => Promise<T>,
): Promise<T> {
  const tx = await pool.connect();
  try {
    await tx.query('BEGIN');
    const result = await work(tx);
    await tx.query('COMMIT');
    tx.release();
    return result;
  } catch (error) {
    await tx.query('ROLLBACK').then(
      () => tx.release(),
      () => tx.release(true),
    );
    throw error;
  }
}
