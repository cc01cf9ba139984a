import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { startEmbeddedPostgres } from '@/lib/infra/database/embedded';
import { migrate, readMigrations } from '@/lib/infra/database/migrate';
import { createLogger } from '@/lib/infra/log';
import { createDatabaseOn, PROJECT_ROOT, TEMPLATE } from './postgres';

/** One real Postgres for the run, in a zone that is not UTC, with a migrated template database. */
export default async function setup({ provide }) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'headroom-test-'));
  const postgres = await startEmbeddedPostgres(folder, {
    fsync: 'off',
    shared_buffers: '256MB',
    timezone: 'America/New_York',
    max_connections: '300',
  });
  const template = await createDatabaseOn(postgres.url, TEMPLATE, 'template0');
  await migrate(template, readMigrations(PROJECT_ROOT), createLogger('error'));
  provide('postgresUrl', postgres.url);
  return async () => {
    await postgres.stop();
    fs.rmSync(folder, { recursive: true, force: true });
  };
}
