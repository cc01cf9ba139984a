import fs from 'node:fs';
import path from 'node:path';
import pg from 'pg';
import { findFreePort } from '@/lib/infra/free-port';
import { sql } from '@/tests/support/postgres';
import { embeddedPostgresOf } from './support/database';
import { expect, test } from './support/fixtures';
import { runHeadroom, spawnShortLived } from './support/server';

const printedKey = (server) => /Service key: (hr_service_\w+)/.exec(server.output())[1];

test('a stop finishes accepted work and leaves nothing; the next start has the same data', async ({
  folder,
  serverInFolder,
}) => {
  const first = await serverInFolder({ HEADROOM_SERVICE_KEY: '' });
  const { body } = await first
    .as(printedKey(first))
    .post('/api/sandbox/organizations', { name: 'Synthetic', plan: 'pro' });
  const postgres = embeddedPostgresOf(folder);

  const rival = await runHeadroom(['start'], folder, { PORT: String(await findFreePort()) });
  expect(rival).toEqual({ code: 1, output: expect.stringContaining('is already running on') });

  for (const stray of ['/api/v1/billing/invoices/%', '/v1/billing/%E0%A4%A', '/dashboard/%zz']) {
    const { status, body: answer } = await first.as(body.keys.billing).get(stray);
    expect([status, answer.error.details]).toEqual([400, { field: 'path' }]);
  }
  const escaped = await first.as(body.keys.billing).get('/api/v1/billing/invoices/%25?x=%');
  expect(escaped.status).toBe(404);

  // A lock keeps the event under way until the stop has begun.
  const blocker = new pg.Client(postgres.url);
  await blocker.connect();
  await blocker.query('BEGIN; SELECT FROM organizations FOR UPDATE');
  const accepted = first
    .as(body.keys.ingest)
    .post('/api/v1/billing/events', { id: 'e1', meter: 'fcu', quantity: 7 });
  await expect
    .poll(async () => (await first.as(printedKey(first)).get('/api/metrics')).body)
    .toContain('headroom_queued_events 1');
  first.child.kill('SIGINT');
  await expect.poll(first.output).toContain('Stopping');
  await blocker.end();
  expect([(await accepted).status, await first.exited]).toEqual([200, 0]);
  await expect(sql(postgres.url, 'SELECT')).rejects.toThrow('ECONNREFUSED');

  // As after a power cut, when the recorded pid has become another program's.
  fs.writeFileSync(
    path.join(folder, '.headroom/postgres/cluster/postmaster.pid'),
    `${process.pid}\n`,
  );
  fs.writeFileSync(path.join(folder, '.headroom/server.pid'), `${process.pid} 1`);
  const second = await serverInFolder({ HEADROOM_SERVICE_KEY: '' });
  expect(second.output()).not.toMatch(/Installing|Building|Applied/);
  expect(printedKey(second)).toBe(printedKey(first));
  const billing = second.as(body.keys.billing);
  expect((await billing.get('/api/v1/billing/meters')).body.meters[0]).toMatchObject({
    used: 7,
    limit: 20_000_000,
  });
  expect((await billing.delete('/api/v1/billing/subscription')).body).toMatchObject({
    status: 'cancelled',
  });
});

test('jobs wait for a worker in its own process', async ({ folder, serverInFolder }) => {
  const server = await serverInFolder({ HEADROOM_WORKER: 'off' });
  const { body } = await server.service.post('/api/v1/admin/organizations', {
    name: 'Synthetic',
    billing_email: 'ops@example.com',
  });
  const sent = await server.service.post('/api/v1/billing/events', {
    id: 'e1',
    meter: 'fcu',
    quantity: 7500,
    organization_id: body.id,
  });
  expect(sent.body).toMatchObject({ status: 'accepted' });
  const mail = async () => (await server.service.get('/api/sandbox/mail')).body.messages;
  const waiting = 'SELECT DISTINCT attempts FROM graphile_worker.jobs';
  expect(await sql(embeddedPostgresOf(folder).url, waiting)).toEqual([{ attempts: 0 }]);

  const worker = spawnShortLived(['worker'], folder, { PORT: server.port });
  const alert = expect.objectContaining({ subject: expect.stringContaining('75%') });
  await expect
    .poll(mail, { timeout: 60_000 })
    .toContainEqual(alert)
    .finally(() => worker.child.kill());
  expect(await worker.exited).toBe(0);
});

test('a half-configured deployment stops, naming what is missing', async ({ folder }) => {
  fs.writeFileSync(path.join(folder, '.env'), 'STRIPE_SECRET_KEY=sk_test_x\n');
  const { code, output } = await runHeadroom(['start'], folder);
  expect(code).toBe(1);
  for (const name of ['CLERK_SECRET_KEY', 'STRIPE_WEBHOOK_SECRET'])
    expect(output).toContain(`${name} is missing`);
  expect(fs.readdirSync(folder)).toEqual(['.env']);
});

test('doctor names each fault with its remedy, and passes once they are mended', async ({
  folder,
}) => {
  const closed = `127.0.0.1:${await findFreePort()}`;
  const broken = await runHeadroom(['doctor'], folder, {
    DATABASE_URL: `postgresql://me:hunter2@${closed}/x`,
    SMTP_URL: `smtp://${closed}`,
    REDIS_URL: `redis://${closed}`,
    CLERK_PUBLISHABLE_KEY: 'pk_test_x',
    CLERK_SECRET_KEY: 'sk_live_x',
    CLERK_JWT_KEY: 'not a key',
    BILLING_GATEWAY: 'disabled',
    HEADROOM_SERVICE_KEY: 'k',
  });
  const faults = [...broken.output.matchAll(/^fault +(.+?): .*\n +→ \S/gm)].map(([, name]) => name);
  expect([broken.code, faults]).toEqual([
    1,
    ['Database', 'Clerk keys', 'Clerk JWT key', 'Mail', 'Redis'],
  ]);
  expect(broken.output).not.toContain('hunter2');

  expect(await runHeadroom(['doctor'], folder)).toMatchObject({
    code: 1,
    output: expect.stringContaining('headroom migrate'),
  });
  expect((await runHeadroom(['migrate'], folder)).code).toBe(0);
  expect((await runHeadroom(['doctor'], folder)).code).toBe(0);
});
