import { OLDEST_POSTGRES } from '@/lib/infra/database/embedded-programs';
import { readMigrations } from '@/lib/infra/database/migrate';
import { CONNECT_TIMEOUT_MS, createPool } from '@/lib/infra/database/pool';
import { createLogger } from '@/lib/infra/log';
import { attempt, fault, ok, warning, type Finding } from './finding';

const NAME = 'Database';

export function checkDatabase(url: string, projectRoot: string): Promise<Finding[]> {
  const fix = 'Check that Postgres runs, and that DATABASE_URL has its address, user and password.';
  return attempt(NAME, fix, async () => {
    const pool = createPool(url, 1, createLogger('silent'), CONNECT_TIMEOUT_MS);
    const ask = async (sql: string): Promise<string[]> =>
      (await pool.query<[string]>({ text: sql, rowMode: 'array' })).rows.flat();
    try {
      const [version = ''] = await ask('SHOW server_version');
      const durability = [...(await ask('SHOW fsync')), ...(await ask('SHOW synchronous_commit'))];
      const [history] = await ask("SELECT to_regclass('_prisma_migrations')");
      const applied = history ? await ask('SELECT migration_name FROM _prisma_migrations') : [];
      const missing = readMigrations(projectRoot).filter(({ name }) => !applied.includes(name));
      return [
        parseInt(version) >= OLDEST_POSTGRES
          ? ok(NAME, `Postgres ${version} answers.`)
          : fault(NAME, `Postgres ${version} is too old.`, `Use ${OLDEST_POSTGRES} or later.`),
        durability.includes('off')
          ? warning(
              'Durability',
              'A crash of Postgres can lose acknowledged events.',
              'Turn on fsync and synchronous_commit.',
            )
          : ok('Durability', 'Commits reach the disk.'),
        missing.length > 0
          ? fault('Migrations', `${missing.length} not applied.`, 'Run "headroom migrate".')
          : ok('Migrations', 'All applied.'),
      ];
    } finally {
      await pool.end();
    }
  });
}
