import { describe, expect, onTestFinished, test } from 'vitest';
import { hasPgBouncer, startPgBouncer } from '@/e2e/support/database';
import { longTransaction } from '@/lib/infra/database/deadlines';
import { isTransientDatabaseError } from '@/lib/infra/database/errors';
import { appForTest } from '@/tests/support/app';
import { createDatabase } from '@/tests/support/databases';
import { lockOrganizations, stallingProxy } from '@/tests/support/faults';
import { outcome, SERVICE_KEY } from '@/tests/support/http';
import { sql } from '@/tests/support/postgres';

const UNAVAILABLE = '503 SERVICE_UNAVAILABLE';

/** An app whose metering connections pass a proxy, with two organizations. */
async function setUp({ pooled = false, worker = false, seconds = 3 } = {}) {
  const directUrl = await createDatabase();
  const bouncer = pooled ? await startPgBouncer(directUrl) : undefined;
  if (bouncer) onTestFinished(bouncer.stop);
  const proxy = await stallingProxy(bouncer?.url ?? directUrl);
  const env = {
    DATABASE_URL: proxy.url,
    DATABASE_DIRECT_URL: directUrl,
    DATABASE_TIMEOUT_SECONDS: String(seconds),
    LOG_LEVEL: 'silent',
  };
  const app = await appForTest({ worker, env });
  const [org, other] = [await app.createOrganization(), await app.createOrganization()];
  return { app, proxy, directUrl, org, other };
}

const sendOnce = (org) => org.track('fcu', 5, { id: 'sent-once' });

async function expectRecovery(org) {
  await expect.poll(async () => outcome(await sendOnce(org))).toBe('200');
  expect((await org.meter('fcu')).used).toBe(5);
}

const metric = async (app, name) =>
  Number(new RegExp(`^${name} (.+)$`, 'm').exec(await app.ctx.metrics.registry.metrics())[1]);

for (const pooled of [false, true]) {
  describe.skipIf(pooled && !hasPgBouncer)(pooled ? 'behind PgBouncer' : 'on Postgres', () => {
    test('a connection that goes silent with a lock stops one organization, and not for long', async () => {
      const { app, proxy, org, other } = await setUp({ pooled });
      const stalled = proxy.stallAt('COMMIT');
      let answer;
      const answered = sendOnce(org).then((response) => (answer = outcome(response)));
      await stalled;
      expect([outcome(await other.track('fcu', 1)), answer]).toEqual(['200', undefined]);
      await expect
        .poll(() => metric(app, 'headroom_oldest_waiting_event_seconds'))
        .toBeGreaterThan(1);
      expect(await answered).toBe(UNAVAILABLE);
      // Postgres never hears that we hung up, as with a paused instance, and must end it by itself.
      await expectRecovery(org);
      await expect.poll(() => metric(app, 'headroom_oldest_waiting_event_seconds')).toBe(0);
    });

    test('a slow statement is ended, in a transaction or not, unless it is long work', async () => {
      const { db } = (await setUp({ pooled, seconds: 2 })).app.ctx;
      const slow = (tx) => tx.$executeRaw`SELECT pg_sleep(5)`;
      const results = await Promise.allSettled([
        slow(db),
        db.$transaction(slow),
        longTransaction(db, slow),
      ]);
      expect(results.map(({ value, reason }) => value ?? isTransientDatabaseError(reason))).toEqual(
        [true, true, 1],
      );
    });
  });
}

test('a transaction that stalls in the middle of a message is ended by a worker', async () => {
  const { proxy, org } = await setUp({ worker: true });
  void proxy.stallAt('sent-once', { midMessage: true });
  expect(outcome(await sendOnce(org))).toBe(UNAVAILABLE);
  await expectRecovery(org);
});

test('a connection that is busy for longer than the deadline is kept', async () => {
  const env = { DATABASE_TIMEOUT_SECONDS: '2', DATABASE_POOL_SIZE: '2' };
  const { db } = (await appForTest({ worker: false, env })).ctx;
  const pids = new Set();
  const keepBusy = async () => {
    for (let count = 0; count < 12; count += 1) {
      pids.add((await db.$queryRaw`SELECT pg_backend_pid() AS pid FROM pg_sleep(0.2)`)[0].pid);
    }
  };
  await Promise.all([keepBusy(), keepBusy(), keepBusy(), keepBusy()]);
  expect(pids.size).toBe(2);
});

test("a batch that asks for partial results gets the other organizations' verdicts", async () => {
  const { app, org, other } = await setUp();
  const events = [org, other].map(({ id }) => ({
    id: 'sent-once',
    meter: 'fcu',
    quantity: 5,
    organization_id: id,
  }));
  const send = (headers) =>
    fetch(`${app.url}/api/v1/billing/events/batch`, {
      method: 'POST',
      headers: { authorization: `Bearer ${SERVICE_KEY}`, ...headers },
      body: JSON.stringify({ events }),
    });
  const release = await lockOrganizations(app, [org]);
  expect((await (await send({ prefer: 'partial-results' })).json()).results).toMatchObject([
    { status: 'refused', error: { code: 'SERVICE_UNAVAILABLE', retry_after: 1 } },
    { status: 'accepted', used: 5 },
  ]);
  // A caller that did not ask would take that refusal as final.
  expect((await send({})).status).toBe(503);
  const budget = await org.billing.post('/api/v1/billing/budget', { monthly_cap_usd: 1 });
  expect(outcome(budget)).toBe(UNAVAILABLE);
  expect(outcome(await app.anonymous.get('/api/health'))).toBe('200');
  await release();
  await expectRecovery(org);
});

describe('health', () => {
  const checks = async (app) => {
    const { body } = await app.anonymous.get('/api/health');
    return body.checks ?? body.error.details.checks;
  };
  const fillDiskUnder = (table) => `
    CREATE FUNCTION full_disk() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RAISE disk_full; END $$;
    CREATE TRIGGER full_disk BEFORE INSERT ON ${table} EXECUTE FUNCTION full_disk()`;

  test('fails while the ledger cannot grow, though a small write still fits', async () => {
    const { app, directUrl, org } = await setUp({ seconds: 15 });
    await sql(directUrl, fillDiskUnder('usage_events'));
    expect(outcome(await sendOnce(org))).toBe(UNAVAILABLE);
    expect(outcome(await app.anonymous.get('/api/health'))).toBe(UNAVAILABLE);
    expect(await checks(app)).toMatchObject({ database: true, metering: false });
    await sql(directUrl, 'DROP FUNCTION full_disk CASCADE');
    await expectRecovery(org);
    expect(await checks(app)).toMatchObject({ metering: true });
  });

  test('fails when nothing can be written, before any event has come', async () => {
    const { app, directUrl } = await setUp({ seconds: 15 });
    await sql(directUrl, fillDiskUnder('settings'));
    expect(await checks(app)).toMatchObject({ database: true, metering: false });
  });
});
