import { startEmbeddedPostgres } from '@/lib/infra/database/embedded';
import { migrate, readMigrations } from '@/lib/infra/database/migrate';
import { createLogger } from '@/lib/infra/log';
import { createDatabaseOn, PROJECT_ROOT, TEMPLATE } from './postgres';
import { removeFolder, scratchFolder } from './scratch';

/** A real Postgres for many tests, in a zone that is not UTC, with a migrated template database. */
export async function startPostgres() {
  const folder = scratchFolder();
  const home = { dataDir: folder, postgresBin: process.env.HEADROOM_POSTGRES_BIN };
  const postgres = await startEmbeddedPostgres(home, {
    fsync: 'off',
    // No test's database lives long enough to need it.
    autovacuum: 'off',
    shared_buffers: '256MB',
    timezone: 'America/New_York',
    max_connections: '300',
  });
  const template = await createDatabaseOn(postgres.url, 'template0', TEMPLATE);
  await migrate(template, readMigrations(PROJECT_ROOT), createLogger('error'));
  return { url: postgres.url, stop: () => postgres.stop().then(() => removeFolder(folder)) };
}
