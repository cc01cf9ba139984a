import { randomBytes } from 'node:crypto';
import path from 'node:path';
import pg from 'pg';

export const PROJECT_ROOT = path.resolve(import.meta.dirname, '../..');
export const TEMPLATE = 'headroom_template';

/** Runs plain SQL on a connection of its own, with none of the product's settings. */
export async function sql(url, text, values?) {
  const client = new pg.Client(url);
  await client.connect();
  try {
    return (await client.query(text, values)).rows;
  } finally {
    await client.end();
  }
}

/** A migrated database with nothing in it; or, from "template0", a wholly empty one. */
export async function createDatabaseOn(
  serverUrl,
  template = TEMPLATE,
  name = `t_${randomBytes(6).toString('hex')}`,
) {
  // With fsync off, copying the files takes half as long as copying through the log.
  await sql(serverUrl, `CREATE DATABASE ${name} TEMPLATE ${template} STRATEGY FILE_COPY`);
  return Object.assign(new URL(serverUrl), { pathname: name }).href;
}

/** Drops every connection to the database, and refuses new ones until `work` is done. */
export async function whileDatabaseIsAway(databaseUrl, work) {
  const name = new URL(databaseUrl).pathname.slice(1);
  const server = Object.assign(new URL(databaseUrl), { pathname: 'postgres' }).href;
  await sql(server, `ALTER DATABASE ${name} ALLOW_CONNECTIONS false`);
  try {
    await sql(
      server,
      'SELECT pg_terminate_backend(pid, 10000) FROM pg_stat_activity WHERE datname = $1',
      [name],
    );
    await work();
  } finally {
    await sql(server, `ALTER DATABASE ${name} ALLOW_CONNECTIONS true`);
  }
}
