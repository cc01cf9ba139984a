import { expect, test } from 'vitest';
import { appForTest } from '@/tests/support/app';
import { lockOrganizations as lock, queuedEvents as queued } from '@/tests/support/faults';
import { outcome } from '@/tests/support/http';
import { sql, whileDatabaseIsAway } from '@/tests/support/postgres';

const many = (count, make) => Promise.all(Array.from({ length: count }, (_, index) => make(index)));

test('concurrent requests share a transaction', async () => {
  const app = await appForTest();
  const org = await app.createOrganization();
  const release = await lock(app, [org]);
  const answers = many(40, () => org.track('fcu', 1));
  await expect.poll(() => queued(app)).toBe(40);
  await release();
  expect(new Set((await answers).map(({ body }) => body.used)).size).toBe(40);
  const [{ count }] = await sql(
    app.ctx.databaseUrl,
    'SELECT count(DISTINCT xmin::text)::int FROM usage_events',
  );
  expect(count).toBeLessThanOrEqual(2);
});

test('usage idempotency: an event that fails on write fails alone, and counts once when retried', async () => {
  const app = await appForTest({ env: { LOG_LEVEL: 'silent' } });
  const [org, other] = [await app.createOrganization(), await app.createOrganization()];
  const url = app.ctx.databaseUrl;
  await sql(url, "ALTER TABLE usage_events ADD CONSTRAINT broken CHECK (id <> 'e1')");
  const release = await lock(app, [org]);
  const first = many(21, (index) =>
    index === 10 ? org.track('fcu', 100, { id: 'e1' }) : org.track('messages', 1),
  );
  await expect.poll(() => queued(app)).toBe(21);
  await release();
  expect((await first).map(outcome)).toEqual(Array(21).fill('200').with(10, '500 INTERNAL_ERROR'));
  expect([(await org.meter('fcu')).used, (await org.meter('messages')).used]).toEqual([0, 20]);

  await sql(url, 'ALTER TABLE usage_events DROP CONSTRAINT broken');
  for (const owner of [org, org, other]) await owner.track('fcu', 100, { id: 'e1' });
  expect([(await org.meter('fcu')).used, (await other.meter('fcu')).used]).toEqual([100, 100]);
});

test('organizations that are locked elsewhere stall no other', async () => {
  const app = await appForTest();
  const stuck = await many(5, () => app.createOrganization());
  const free = await app.createOrganization();
  const release = await lock(app, stuck);
  const waiting = Promise.all(stuck.map((org) => org.track('fcu', 1)));
  await expect.poll(() => queued(app)).toBe(5);
  expect(outcome(await free.track('fcu', 1))).toBe('200');
  expect(await queued(app)).toBe(5);
  await release();
  expect((await waiting).map(outcome)).toEqual(Array(5).fill('200'));
});

test('overload answers 503 with Retry-After, and leaves room for other organizations', async () => {
  const app = await appForTest({ env: { HEADROOM_QUEUE_EVENTS: '2000', LOG_LEVEL: 'silent' } });
  const [busy, quiet] = [await app.createOrganization(), await app.createOrganization()];
  const release = await lock(app, [busy]);
  const events = Array.from({ length: 1000 }, (_, index) => ({ id: `e${index}`, meter: 'fcu' }));
  const waiting = busy.ingest.post('/api/v1/billing/events/batch', { events });
  await expect.poll(() => queued(app)).toBe(1000);

  const refused = await busy.track('fcu', 1);
  expect([outcome(refused), refused.headers.get('retry-after')]).toEqual([
    '503 SERVICE_UNAVAILABLE',
    '1',
  ]);
  expect(outcome(await quiet.track('fcu', 1))).toBe('200');
  await release();
  expect((await waiting).body.accepted).toBe(1000);
  expect((await busy.meter('fcu')).used).toBe(1000);
});

test('pool exhaustion: 200 parallel events on a pool of 5 all count, and others still read', async () => {
  const app = await appForTest({ env: { DATABASE_POOL_SIZE: '5' } });
  const [org, other] = [await app.createOrganization(), await app.createOrganization()];
  const events = many(200, () =>
    org.ingest.post('/api/v1/billing/events', { id: crypto.randomUUID(), meter: 'fcu' }),
  );
  expect(outcome(await other.member.get('/api/v1/billing/usage'))).toBe('200');
  expect((await events).map(outcome)).toEqual(Array(200).fill('200'));
  expect((await org.meter('fcu')).used).toBe(200);
});

test('while the database is away the answer is 503, and it recovers by itself', async () => {
  const app = await appForTest({ worker: false, env: { LOG_LEVEL: 'silent' } });
  const org = await app.createOrganization();
  const event = { id: 'e1', meter: 'fcu' };
  const attempts = [
    () => org.ingest.post('/api/v1/billing/events', event),
    () => org.ingest.post('/api/v1/billing/check', event),
    () => org.track('fcu', 1),
    () => app.anonymous.get('/api/health'),
  ];
  await whileDatabaseIsAway(app.ctx.databaseUrl, async () => {
    for (const attempt of attempts)
      expect(outcome(await attempt())).toBe('503 SERVICE_UNAVAILABLE');
    expect(outcome(await app.anonymous.get('/api/health/live'))).toBe('200');
  });
  expect((await attempts[0]()).body).toMatchObject({ status: 'accepted', used: 1 });
  expect(outcome(await app.anonymous.get('/api/health'))).toBe('200');
});
