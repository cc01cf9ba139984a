import fs from 'node:fs';
import { expect, test } from 'vitest';
import { migrate, readMigrations } from '@/lib/infra/database/migrate';
import { createLogger } from '@/lib/infra/log';
import { appForTest } from '@/tests/support/app';
import { PROJECT_ROOT, sql } from '@/tests/support/postgres';
import { changedAnswers, restoreRelease } from './release';

/**
 * Ends the connection after the nth change of the schema, or while it commits. A sequence counts
 * the changes, since it alone survives a rollback.
 */
const TRAP = `
  CREATE SCHEMA trap;
  CREATE SEQUENCE trap.changes;
  CREATE TABLE trap.at AS SELECT NULL::int AS change, false AS committing;
  CREATE FUNCTION trap.after_change() RETURNS event_trigger LANGUAGE plpgsql AS $$ BEGIN
    IF nextval('trap.changes') = (SELECT change FROM trap.at) THEN
      PERFORM pg_terminate_backend(pg_backend_pid()), pg_sleep(60);
    END IF;
  END $$;
  CREATE FUNCTION trap.at_commit() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
    IF (SELECT committing FROM trap.at) THEN
      PERFORM pg_terminate_backend(pg_backend_pid()), pg_sleep(60);
    END IF;
    RETURN NULL;
  END $$;
  CREATE CONSTRAINT TRIGGER trap AFTER INSERT ON _prisma_migrations INITIALLY DEFERRED
    FOR EACH ROW EXECUTE FUNCTION trap.at_commit();
  CREATE EVENT TRIGGER trap ON ddl_command_end EXECUTE FUNCTION trap.after_change()`;

const CONTENTS = `
  SELECT table_name, md5(query_to_xml(
    format('SELECT t::text FROM %I.%I t ORDER BY 1', table_schema, table_name), true, false, '')::text)
  FROM information_schema.tables WHERE table_schema = 'public' ORDER BY 1`;

test('a migration whose connection is killed loses nothing, and the next start completes it', async () => {
  const url = await restoreRelease();
  const before = await sql(url, CONTENTS);
  await sql(url, TRAP);
  // One more than there are, so that the last point always lies after the real work.
  const migrations = [...readMigrations(PROJECT_ROOT), { name: '9_last', sql: 'SELECT 1' }];
  const killAt = async (change, committing = false) => {
    await sql(url, "SELECT setval('trap.changes', 1, false)");
    await sql(url, 'UPDATE trap.at SET change = $1, committing = $2', [change, committing]);
    await expect(migrate(url, migrations, createLogger('silent'))).rejects.toThrow(/terminat/);
    expect(await sql(url, CONTENTS)).toEqual(before);
  };

  await killAt(null, true);
  const [{ changes }] = await sql(url, 'SELECT last_value::int AS changes FROM trap.changes');
  const points = [0.01, 0.25, 0.5, 0.75, 1].map((share) => Math.ceil(share * changes));
  for (const change of new Set(points)) await killAt(change);

  await sql(url, 'DROP EVENT TRIGGER trap; DROP SCHEMA trap CASCADE');
  const app = await appForTest({ worker: false, env: { DATABASE_URL: url } });
  expect(await changedAnswers(app)).toEqual([]);
});

// Its Redis consumer retries after this code, and after most others drops what it had read.
test('an instance of the first release is then told that the database is not ready', async () => {
  const url = await restoreRelease();
  const query = fs.readFileSync(`${PROJECT_ROOT}/tests/fixtures/release-1-metering.sql`, 'utf8');
  expect(await sql(url, query)).toHaveLength(1);
  await migrate(url, readMigrations(PROJECT_ROOT), createLogger('silent'));
  await expect(sql(url, query)).rejects.toMatchObject({ code: '55000' });
});
