import { expect, test } from 'vitest';
import { editItem } from '@/tests/support/admin';
import { useApp } from '@/tests/support/app';
import { expectSoundBooks } from '@/tests/support/books';
import { outcome } from '@/tests/support/http';
import { changeStanding } from '@/tests/support/standing';

const app = useApp();
const B = '/api/v1/billing';
const M = 1_000_000;

const setCap = (org, dollars) =>
  org.billing.post(`${B}/budget`, { monthly_cap_usd: dollars, hard_cap: true });

test('work already done is stored whatever the limits, and what passes the cap is waived', async () => {
  const org = await app.createOrganization({ plan: 'payg' });
  await setCap(org, 10);
  await org.track('fcu', 4.5 * M);
  const done = { id: 'done', enforce: false };
  const verdict = { charge: '1', waived: '2', used: 6 * M, mode: 'live', organization_id: org.id };
  expect((await org.track('fcu', 1.5 * M, done)).body).toMatchObject({
    status: 'accepted',
    ...verdict,
  });
  expect((await org.track('fcu', 1.5 * M, done)).body).toMatchObject({
    status: 'duplicate',
    ...verdict,
  });
  expect((await org.meter('fcu')).charge_usd).toBe(10);

  await changeStanding(app, org, 'payg', app.ctx.clock.now());
  expect((await org.track('projects', 99, { enforce: false })).body).toMatchObject({
    used: 99,
    charge: '0',
  });
  const own = await org.ingest.post(`${B}/events`, { id: 'own', meter: 'fcu', enforce: false });
  expect(outcome(own)).toBe('403 FORBIDDEN');
  await expectSoundBooks(app);
});

test("work already done leaves what the cap's holds need", async () => {
  const org = await app.createOrganization({ plan: 'payg' });
  await setCap(org, 10);
  await org.ingest.post(`${B}/holds`, { id: 'h', meter: 'fcu', quantity: 4 * M });
  expect((await org.track('fcu', 3 * M, { enforce: false })).body).toMatchObject({
    charge: '2',
    waived: '4',
  });
  expect((await org.ingest.post(`${B}/holds/h/settle`, { quantity: 4 * M })).body.charge).toBe('8');
});

test('raising the cap, spending, and lowering it again does not make held work free', async () => {
  const org = await app.createOrganization({ plan: 'payg' });
  await setCap(org, 10);
  await org.ingest.post(`${B}/holds`, { id: 'h', meter: 'fcu', quantity: 5 * M });
  await setCap(org, 20);
  await org.track('fcu', 5 * M);
  await setCap(org, 10);
  expect((await org.ingest.post(`${B}/holds/h/settle`, { quantity: 5 * M })).body.charge).toBe(
    '10',
  );
});

test("only the service key settles or releases its own hold, and it takes no customer's for its own", async () => {
  const org = await app.createOrganization({ plan: 'payg' });
  const hold = { id: 'work', meter: 'fcu', quantity: M };
  await app.service.post(`${B}/holds`, { ...hold, api_key: org.ingest.token });
  for (const client of [org.ingest, org.account_admin, org.admin]) {
    expect(outcome(await client.delete(`${B}/holds/work`))).toBe('403 FORBIDDEN');
    expect(outcome(await client.post(`${B}/holds/work/settle`, { quantity: 0 }))).toBe(
      '403 FORBIDDEN',
    );
  }
  const settled = await app.service.post(`${B}/holds/work/settle`, {
    organization_id: org.id,
    quantity: M,
  });
  expect(settled.body.charge).toBe('2');

  await org.ingest.post(`${B}/holds`, { ...hold, id: 'next' });
  const taken = await app.service.post(`${B}/holds`, {
    ...hold,
    id: 'next',
    organization_id: org.id,
  });
  expect(outcome(taken)).toBe('409 IDEMPOTENCY_CONFLICT');
});

test("a test key's id is no free duplicate for a live event, nor the other way round", async () => {
  const org = await app.createOrganization({ plan: 'payg' });
  const event = { meter: 'fcu', quantity: 5000 };
  expect((await org.test.post(`${B}/events`, { ...event, id: 'a' })).body.mode).toBe('test');
  expect(outcome(await org.track('fcu', 5000, { id: 'a' }))).toBe('409 IDEMPOTENCY_CONFLICT');
  await org.track('fcu', 5000, { id: 'b' });
  expect(outcome(await org.test.post(`${B}/events`, { ...event, id: 'b' }))).toBe(
    '409 IDEMPOTENCY_CONFLICT',
  );
});

test("what a hold does not use returns to the rate limit's window", async () => {
  const org = await app.createOrganization();
  const hold = (id, quantity) =>
    org.ingest.post(`${B}/holds`, { id, meter: 'api_requests', quantity });
  await hold('released', 20);
  expect(outcome(await org.track('api_requests', 1))).toBe('429 RATE_LIMITED');
  await org.ingest.delete(`${B}/holds/released`);
  expect(outcome(await hold('settled', 20))).toBe('200');
  await org.ingest.post(`${B}/holds/settled/settle`, { quantity: 5 });
  expect(outcome(await org.track('api_requests', 15))).toBe('200');
  expect((await org.track('api_requests', 1)).headers.get('retry-after')).toBe('60');
});

test('an event that can never fit a rate limit is not told to retry', async () => {
  const answer = await (await app.createOrganization()).track('api_requests', 21);
  expect(outcome(answer)).toBe('429 RATE_LIMITED');
  expect(answer.headers.get('retry-after')).toBeNull();
});

test('a meter can leave failed work uncounted and uncharged', async () => {
  await editItem(app, 'meters/llm_tokens', { count_failed: false });
  const org = await app.createOrganization({ plan: 'payg' });
  expect((await org.track('llm_tokens', M, { success: false })).body).toMatchObject({
    status: 'accepted',
    units: 0,
    charge: '0',
  });
  await org.ingest.post(`${B}/holds`, { id: 'h', meter: 'llm_tokens', quantity: M });
  await org.ingest.post(`${B}/holds/h/settle`, { quantity: 2 * M, success: false });
  await org.track('llm_tokens', M, { success: true });
  await org.track('fcu', M, { success: false });
  expect(await org.meter('llm_tokens')).toMatchObject({ used: M, held: 0, charge_usd: 10 });
  expect((await org.meter('fcu')).charge_usd).toBe(2);
  await expectSoundBooks(app);
});
