import { inject } from 'vitest';
import { createDatabaseOn, sql } from './postgres';

const created = [];

/** A database that lasts until the end of the running test file. */
export async function createDatabase(template?) {
  const url = await createDatabaseOn(inject('postgresUrl'), template);
  created.push(new URL(url).pathname.slice(1));
  return url;
}

/** Left to the end of the run, they would take gigabytes of disk. */
export async function dropDatabases() {
  for (const name of created.splice(0)) {
    await sql(inject('postgresUrl'), `DROP DATABASE ${name} WITH (FORCE)`);
  }
}
