import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { Logger as WorkerLogger, runMigrations } from 'graphile-worker';
import type pg from 'pg';
import type { Logger } from '@/lib/infra/log';
import { sha256 } from '@/lib/infra/secrets';
import { createPool } from './pool';

/** The lock that Prisma's own CLI takes, so that the two never migrate at once. */
const PRISMA_LOCK = 72707369;

const HISTORY_TABLE = `
  CREATE TABLE IF NOT EXISTS _prisma_migrations (
    id VARCHAR(36) PRIMARY KEY,
    checksum VARCHAR(64) NOT NULL,
    finished_at TIMESTAMPTZ,
    migration_name VARCHAR(255) NOT NULL,
    logs TEXT,
    rolled_back_at TIMESTAMPTZ,
    started_at TIMESTAMPTZ NOT NULL DEFAULT now(),
    applied_steps_count INTEGER NOT NULL DEFAULT 0
  )`;

export interface Migration {
  name: string;
  sql: string;
}

export function readMigrations(projectRoot: string): Migration[] {
  const folder = path.join(projectRoot, 'prisma/migrations');
  return fs
    .readdirSync(folder)
    .filter((name) => /^\d+_/.test(name))
    .sort()
    .map((name) => {
      const sql = fs.readFileSync(path.join(folder, name, 'migration.sql'), 'utf8');
      // A Windows checkout must give the same checksum.
      return { name, sql: sql.replaceAll('\r\n', '\n') };
    });
}

/**
 * Applies what is missing, all or nothing, and records it as Prisma does. Prisma's own engine is a
 * separate download, which set-up may not depend on. Returns the names applied.
 */
export async function migrate(
  url: string,
  migrations: Migration[],
  log: Logger,
): Promise<string[]> {
  const pool = createPool(url, 2, log);
  try {
    const client = await pool.connect();
    try {
      await client.query('BEGIN');
      await client.query('SELECT pg_advisory_xact_lock($1)', [PRISMA_LOCK]);
      await runMigrations({ pgPool: pool, logger: new WorkerLogger(() => () => {}) });
      const applied = await applyMissing(client, migrations);
      await client.query('COMMIT');
      return applied;
    } finally {
      client.release(true);
    }
  } finally {
    await pool.end();
  }
}

async function applyMissing(client: pg.PoolClient, migrations: Migration[]): Promise<string[]> {
  await client.query(HISTORY_TABLE);
  const { rows } = await client.query<{ migration_name: string; checksum: string }>(
    'SELECT migration_name, checksum FROM _prisma_migrations WHERE finished_at IS NOT NULL',
  );
  const applied: string[] = [];
  for (const { name, sql } of migrations) {
    const recorded = rows.find((row) => row.migration_name === name);
    if (recorded && recorded.checksum !== sha256(sql)) {
      throw new Error(`The migration ${name} was edited after this database applied it.`);
    }
    if (recorded) continue;
    await client.query(sql);
    await client.query(
      `INSERT INTO _prisma_migrations (id, checksum, migration_name, finished_at, applied_steps_count)
       VALUES ($1, $2, $3, now(), 1)`,
      [randomUUID(), sha256(sql), name],
    );
    applied.push(name);
  }
  return applied;
}
