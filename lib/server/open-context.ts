import { systemClock } from '@/lib/infra/clock';
import type { Config } from '@/lib/infra/config/config';
import { startEmbeddedPostgres } from '@/lib/infra/database/embedded';
import { migrate, readMigrations } from '@/lib/infra/database/migrate';
import { openDatabase } from '@/lib/infra/database/open';
import { settleSetting } from '@/lib/infra/database/settings';
import type { Database } from '@/lib/infra/database/types';
import { newSecret } from '@/lib/infra/ids';
import { createLogger, type Logger } from '@/lib/infra/log';
import { createMetrics } from '@/lib/infra/metrics';
import { createVault } from '@/lib/infra/secrets';
import { createClerkSessions } from '@/lib/infra/sessions/clerk';
import { createDemoSessions } from '@/lib/infra/sessions/demo';
import { attachStandIns } from '@/lib/sandbox/attach';
import { openSandboxClock } from '@/lib/sandbox/clock';
import { initializeCatalog } from '@/lib/services/catalog/initialize-catalog';
import type { Context } from '@/lib/services/context';

export interface OpenOptions {
  projectRoot: string;
  progress?: (step: string) => void;
  log?: Logger;
}

export interface OpenedContext {
  ctx: Context;
  /** Stops everything that opening started, last first. */
  close(): Promise<void>;
}

/** Connects to a migrated database with a catalog. The server, the CLI and the tests all begin here. */
export async function openContext(config: Config, options: OpenOptions): Promise<OpenedContext> {
  const { projectRoot, progress = () => {}, log = createLogger(config.logLevel) } = options;
  const cleanups: (() => Promise<unknown> | void)[] = [];
  const close = async (): Promise<void> => {
    for (const cleanup of cleanups.splice(0).reverse()) await cleanup();
  };

  try {
    let databaseUrl = config.database.url;
    if (databaseUrl === undefined) {
      progress('Starting the embedded Postgres');
      const embedded = await startEmbeddedPostgres(config.database);
      cleanups.push(embedded.stop);
      databaseUrl = embedded.url;
    }
    const directDatabaseUrl = config.database.directUrl ?? databaseUrl;
    const migrations = readMigrations(projectRoot);
    const applied = await migrate(directDatabaseUrl, migrations, log);
    if (applied.length > 0) progress(`Applied the migrations ${applied.join(', ')}`);

    const db = openDatabase(databaseUrl, config.database, log);
    cleanups.push(() => db.$disconnect());
    const sandboxClock = config.sandbox ? await openSandboxClock(db) : undefined;
    cleanups.push(() => sandboxClock?.close());

    const ctx: Context = {
      config,
      db,
      databaseUrl,
      directDatabaseUrl,
      clock: sandboxClock ?? systemClock,
      log,
      metrics: createMetrics(),
      ...(await openCredentials(config, db)),
      stripe: config.stripeKeys,
      migrationNames: migrations.map(({ name }) => name),
      projectRoot,
      resources: new Map(),
    };
    cleanups.push(async () => {
      for (const resource of [...ctx.resources.values()].reverse()) await resource.close();
    });
    await initializeCatalog(ctx);
    await attachStandIns(ctx);
    return { ctx, close };
  } catch (error) {
    await close();
    throw error;
  }
}

async function openCredentials(
  config: Config,
  db: Database,
): Promise<Pick<Context, 'serviceKey' | 'sessions' | 'vault'>> {
  const { clerk, encryptionKey } = config;
  const serviceKey =
    config.serviceKey ?? (await settleSetting(db, 'demo_service_key', newSecret('hr_service')));
  if (clerk) {
    const vault = createVault(encryptionKey ?? serviceKey, [serviceKey]);
    return { serviceKey, vault, sessions: await createClerkSessions(clerk, config) };
  }
  const secret = await settleSetting(db, 'demo_secret', newSecret('demo'));
  const vault = createVault(encryptionKey ?? secret, [secret]);
  return { serviceKey, vault, sessions: createDemoSessions(secret, config.adminUserIds) };
}
