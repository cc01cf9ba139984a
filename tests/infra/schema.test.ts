import { expect, test } from 'vitest';
import { migrate, readMigrations } from '@/lib/infra/database/migrate';
import { createLogger } from '@/lib/infra/log';
import { diffSchema } from '@/scripts/schema-diff';
import { createDatabase } from '@/tests/support/databases';
import { PROJECT_ROOT, sql } from '@/tests/support/postgres';

const migrations = readMigrations(PROJECT_ROOT);
const log = createLogger('error');

test("the migrations build what Prisma's schema says", async () => {
  const url = await createDatabase();
  expect(await diffSchema(PROJECT_ROOT, url)).toBe('');
  await sql(url, 'ALTER TABLE budgets DROP COLUMN alert_email');
  expect(await diffSchema(PROJECT_ROOT, url)).toContain('alert_email');
});

test('every primary and unique key of a tenant table starts with the organization id', async () => {
  const keys = await sql(
    await createDatabase(),
    `SELECT i.indexrelid::regclass::text AS name, i.indkey[0] = a.attnum AS leads
     FROM pg_index i JOIN pg_attribute a ON a.attrelid = i.indrelid
     WHERE i.indisunique AND a.attname = 'organization_id'`,
  );
  expect(keys.map(({ name }) => name)).toContain('usage_events_pkey');
  expect(keys.filter(({ leads }) => !leads)).toEqual([]);
});

test('instances that start together apply each migration once', async () => {
  const url = await createDatabase('template0');
  const applied = await Promise.all([1, 2, 3].map(() => migrate(url, migrations, log)));
  expect(applied.flat()).toEqual(migrations.map(({ name }) => name));
});

test('a failing migration leaves nothing behind, and an edited one is refused', async () => {
  const url = await createDatabase();
  const broken = { name: '99999999999999_broken', sql: 'CREATE TABLE half (); SELECT 1 / 0' };
  await expect(migrate(url, [...migrations, broken], log)).rejects.toThrow('division by zero');
  expect(await sql(url, "SELECT to_regclass('half') AS found")).toEqual([{ found: null }]);
  await expect(migrate(url, [{ ...migrations[0], sql: '' }], log)).rejects.toThrow('was edited');
});
