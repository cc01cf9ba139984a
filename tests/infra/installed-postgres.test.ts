import fs from 'node:fs';
import path from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { startEmbeddedPostgres } from '@/lib/infra/database/embedded';
import { preparePostgresHome } from '@/lib/infra/database/embedded-home';
import { sql } from '@/tests/support/postgres';
import { removeFolder, scratchFolder } from '@/tests/support/scratch';

function folderForTest() {
  const folder = scratchFolder();
  // Under root, Postgres runs as another user.
  fs.chmodSync(folder, 0o755);
  onTestFinished(() => removeFolder(folder));
  return folder;
}

/** A folder whose `initdb` and `postgres` are shell scripts. */
function binOf(scriptFor) {
  const bin = folderForTest();
  for (const name of ['initdb', 'postgres']) {
    fs.writeFileSync(path.join(bin, name), `#!/bin/sh\n${scriptFor(name)}\n`, { mode: 0o755 });
  }
  return bin;
}

test.each([
  ['no programs', folderForTest, /HEADROOM_POSTGRES_BIN must be a folder with initdb.*ENOENT/],
  ['other programs', () => binOf(() => 'echo hello'), /initdb is not Postgres/],
  [
    'Postgres 14',
    () => binOf((name) => `echo "${name} (PostgreSQL) 14.9"`),
    'HEADROOM_POSTGRES_BIN holds Postgres 14. Use 15 or later.',
  ],
])('a folder with %s is refused before anything is stored', async (_, makeBin, message) => {
  const dataDir = folderForTest();
  await expect(startEmbeddedPostgres({ dataDir, postgresBin: makeBin() })).rejects.toThrow(message);
  expect(fs.readdirSync(dataDir)).toEqual([]);
});

test('the named programs run the database, and refuse data of another major version', async () => {
  const real = await preparePostgresHome(folderForTest(), process.env.HEADROOM_POSTGRES_BIN);
  onTestFinished(real.release);
  const postgresBin = binOf((name) => {
    const mark = name === 'postgres' ? '-c cluster_name=named' : '';
    return `exec '${real.program(name)}' "$@" ${mark}`;
  });
  const home = { dataDir: folderForTest(), postgresBin };
  const postgres = await startEmbeddedPostgres(home, { fsync: 'off' });
  const shown = await sql(postgres.url, 'SHOW cluster_name').finally(postgres.stop);
  expect(shown).toEqual([{ cluster_name: 'named' }]);

  fs.writeFileSync(path.join(home.dataDir, 'postgres/cluster/PG_VERSION'), '99\n');
  await expect(startEmbeddedPostgres(home)).rejects.toThrow(
    /was made by Postgres 99, and this is Postgres \d+\. Set HEADROOM_POSTGRES_BIN/,
  );
});
