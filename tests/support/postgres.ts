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

export async function createDatabaseOn(serverUrl, name, template) {
  await sql(serverUrl, `CREATE DATABASE ${name} TEMPLATE ${template}`);
  return Object.assign(new URL(serverUrl), { pathname: name }).href;
}
