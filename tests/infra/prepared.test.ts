import { expect, onTestFinished, test } from 'vitest';
import { hasPgBouncer, startPgBouncer } from '@/e2e/support/database';
import { createPool } from '@/lib/infra/database/pool';
import { PREPARED } from '@/lib/infra/database/prepared';
import { createLogger } from '@/lib/infra/log';
import { createDatabase } from '@/tests/support/databases';

/** Runs one marked statement twice and one plain one, and counts what the session has prepared. */
async function countPrepared(url) {
  const pool = createPool(url, 1, createLogger('error'));
  const client = await pool.connect();
  try {
    for (const n of [1, 2]) {
      const { rows } = await client.query({ text: `${PREPARED} SELECT $1::int AS n`, values: [n] });
      expect(rows).toEqual([{ n }]);
    }
    await client.query({ text: 'SELECT $1::int', values: [3] });
    return (await client.query('SELECT FROM pg_prepared_statements')).rowCount;
  } finally {
    client.release();
    await pool.end();
  }
}

test('a marked statement is prepared once on a session of our own', async () => {
  expect(await countPrepared(await createDatabase())).toBe(1);
});

test.skipIf(!hasPgBouncer)('nothing is prepared behind a pooler', async () => {
  const bouncer = await startPgBouncer(await createDatabase());
  onTestFinished(bouncer.stop);
  expect(await countPrepared(bouncer.url)).toBe(0);
});
