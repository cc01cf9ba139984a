import fs from 'node:fs';
import path from 'node:path';
import { parse } from 'csv-parse/sync';
import fixture from '@/tests/fixtures/release-1-mid-month.json';
import { createDatabase } from '@/tests/support/databases';
import { PROJECT_ROOT, sql } from '@/tests/support/postgres';
import { CORRECTIONS } from './corrections';

/**
 * The first release, stopped on 15 April 2026 at 12:00. FCU cost $2 a million until 8 April, and
 * $3 since.
 *
 * - `busy` was on Starter from 10 February, moved up to Pro on 12 April, and has asked to move
 *   down again on 10 May. In April it was billed for 0.5M FCU at $2, 0.5M at $3, 50,000 tokens,
 *   and on Pro for 1M FCU at $3: $6.00 in all. It has daily, gauge, test-key and history events,
 *   a cap of $20, an open hold, and an alert whose mail is still queued.
 * - `pending` pays as it goes, and owes $2 and $3 for March. Stripe failed between the two lines
 *   of that invoice, which is still a draft. The service key holds 200,000 FCU for it.
 * - `carried` pays as it goes. Its $0.30 of March is carried, and it has spent $0.50 in April.
 */
export const { organizations, events, history_file: historyFile } = fixture;

const read = (extension) =>
  fs.readFileSync(
    path.join(PROJECT_ROOT, `tests/fixtures/release-1-mid-month${extension}`),
    'utf8',
  );

/** The address of a new database as the release left it. */
export async function restoreRelease() {
  const url = await createDatabase('template0');
  await sql(url, read('.sql'));
  return url;
}

/** Asks what the release was asked, and lists every recorded field that now reads otherwise. */
export async function changedAnswers(app) {
  const changes = [];
  for (const line of read('.answers.jsonl').trim().split('\n')) {
    const { as, path, body } = JSON.parse(line);
    const client = as === 'service' ? app.service : app.as(organizations[as].session);
    const answer = await client.get(path);
    const where = `${as} ${path} `;
    if (answer.status !== 200) changes.push({ field: where, was: 200, is: answer.status });
    else changes.push(...differences(asData(body), asData(answer.body), where));
  }
  return changes.filter((change) => !CORRECTIONS.some((known) => explains(known, change)));
}

function explains({ field, was, is }, change) {
  const fits = (wanted, value) =>
    wanted instanceof RegExp ? wanted.test(value) : wanted === value;
  if (!field.test(change.field)) return false;
  if (typeof is === 'function') return is(change.was) === change.is;
  return fits(was, change.was) && fits(is, change.is);
}

/** An export is compared by the names of its columns, so that it may gain some. */
function asData(body) {
  return typeof body === 'string' ? parse(body, { columns: true }) : body;
}

/** An object may have gained fields. A list must have kept its length and order. */
function differences(was, is, field) {
  if (typeof was !== 'object' || was === null || typeof is !== 'object' || is === null) {
    return was === is ? [] : [{ field, was, is }];
  }
  const keys = [...Object.keys(was), ...(Array.isArray(was) ? ['length'] : [])];
  return keys.flatMap((key) => differences(was[key], is[key], `${field}.${key}`));
}
