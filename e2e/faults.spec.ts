import { setTimeout as sleep } from 'node:timers/promises';
import { outcome } from '@/tests/support/http';
import { createDatabaseOn, sql } from '@/tests/support/postgres';
import { embeddedPostgresOf, hasPgBouncer, startPgBouncer } from './support/database';
import { expect, test } from './support/fixtures';
import { createCappedOrganization } from './support/organization';

/** These servers start at today's date, and their clock only moves forward. */
const YEAR = new Date().getUTCFullYear() + 1;
const EVENTS = '/api/v1/billing/events';

/** On pay as you go, 1,000 tokens cost one cent. */
const cent = (id) => ({ id, meter: 'llm_tokens', quantity: 1000 });

/**
 * Sends 600 cents through 16 clients that retry until each has its verdict. They wait at `pauseAt`
 * verdicts until it is raised, so that the load cannot end before a fault has come.
 */
function sendCents(clients, { pauseAt = Infinity } = {}) {
  const verdicts = new Map();
  const ids = Array.from({ length: 600 }, (_, index) => `e${index}`).values();
  const run = { verdicts, retries: 0, pauseAt };
  run.done = Promise.all(
    Array.from({ length: 16 }, async (_, lane) => {
      for (const id of ids) {
        while (verdicts.size >= run.pauseAt) await sleep(5, null, { ref: false });
        for (let tries = 0; !verdicts.has(id); tries++) {
          const response = await clients[lane % clients.length]
            .post(EVENTS, cent(id))
            .catch(() => {});
          if (response && response.status !== 503) verdicts.set(id, outcome(response));
          else if (tries > 600) throw new Error('The service did not come back.');
          else await sleep(100, run.retries++);
        }
      }
    }),
  );
  return run;
}

/** Under a $5 cap: exactly 500 were acknowledged, and exactly those are in the ledger. */
async function expectExactBooks(run, databaseUrl) {
  await run.done;
  const idsWith = (wanted) =>
    [...run.verdicts].filter(([, got]) => got === wanted).map(([id]) => id);
  expect([idsWith('200').length, idsWith('402 BUDGET_HARD_CAP_HIT').length]).toEqual([500, 100]);
  const stored = await sql(databaseUrl, 'SELECT id FROM usage_events');
  expect(stored.map(({ id }) => id).sort()).toEqual(idsWith('200').sort());
  expect(await sql(databaseUrl, 'SELECT charge_nanos FROM usage_counters')).toEqual([
    { charge_nanos: '5000000000' },
  ]);
}

async function expectVerified(server) {
  expect(await server.run('verify')).toEqual({
    code: 0,
    output: expect.stringContaining('Differences: 0.'),
  });
}

const progressed = (run, count) =>
  expect.poll(() => run.verdicts.size, { intervals: [5], timeout: 60_000 }).toBeGreaterThan(count);

test('kill -9 of the app and then of Postgres, in mid-load, loses and doubles nothing', async ({
  serverInFolder,
}) => {
  const first = await serverInFolder();
  const { keys } = await createCappedOrganization(first, 5);
  const run = sendCents([first.as(keys.ingest)], { pauseAt: 200 });

  await progressed(run, 50);
  first.child.kill('SIGKILL');
  await first.exited;
  run.pauseAt = 300;
  const second = await serverInFolder({ PORT: first.port, LOG_LEVEL: 'silent' });
  expect(run.retries).toBeGreaterThan(0);

  const postgres = embeddedPostgresOf(first.folder);
  const backends = await sql(
    postgres.url,
    'SELECT pid FROM pg_stat_activity WHERE pid <> pg_backend_pid()',
  );
  run.pauseAt = 450;
  await progressed(run, run.verdicts.size + 30);
  const retriesBefore = run.retries;
  for (const { pid } of [postgres, ...backends]) {
    try {
      process.kill(pid, 'SIGKILL');
    } catch {
      // It has already followed its parent.
    }
  }
  run.pauseAt = Infinity;
  await expectExactBooks(run, postgres.url);
  expect(run.retries).toBeGreaterThan(retriesBefore);
  expect(embeddedPostgresOf(first.folder).pid).not.toBe(postgres.pid);
  await expectVerified(second);
});

for (const pooled of [false, true]) {
  const where = pooled ? 'behind PgBouncer in transaction mode' : 'on one database';
  test(`two instances ${where} race for the migration, the last cent and the month close`, async ({
    postgres,
    ownServer,
  }) => {
    test.skip(pooled && !hasPgBouncer, 'There is no pgbouncer on this machine.');
    const directUrl = await createDatabaseOn(postgres.url, 'template0');
    const bouncer = pooled ? await startPgBouncer(directUrl) : undefined;
    const env = { DATABASE_URL: bouncer?.url ?? directUrl, DATABASE_DIRECT_URL: directUrl };
    const servers = [];
    try {
      servers.push(...(await Promise.all([ownServer(env), ownServer(env)])));
      expect(
        servers.filter((server) => server.output().includes('Applied the migrations')),
      ).toHaveLength(1);
      await servers[0].freezeClockAt(`${YEAR}-03-10T00:00:00Z`);
      const { keys } = await createCappedOrganization(servers[1], 5);
      await expectExactBooks(sendCents(servers.map((server) => server.as(keys.ingest))), directUrl);

      await Promise.all(servers.map((server) => server.freezeClockAt(`${YEAR}-04-02T00:00:00Z`)));
      const { body } = await servers[0].as(keys.billing).get('/api/v1/billing/invoices');
      expect(body.invoices.filter(({ amount_usd_cents }) => amount_usd_cents > 0)).toMatchObject([
        { amount_usd_cents: 500, period: `${YEAR}-03`, status: 'paid' },
      ]);
      await expectVerified(servers[0]);
    } finally {
      for (const started of [...servers, bouncer]) await started?.stop();
    }
  });
}
