import { describe, expect, it } from 'vitest';
import { Headroom, HeadroomError } from '@/lib/client';
import { useApp } from '@/tests/support/app';
import { lockOrganizations } from '@/tests/support/faults';
import { SERVICE_KEY } from '@/tests/support/http';
import { first, lossyProxy } from './lossy-proxy';

const app = useApp({ worker: false });

async function connect({ fate, plan = 'pro', ...options } = {}) {
  const org = await app.createOrganization({ plan });
  const proxy = await lossyProxy(app.url, fate);
  const headroom = new Headroom({ url: proxy.url, key: SERVICE_KEY, ...options });
  const tokens = (quantity, more?) => ({
    organization_id: org.id,
    meter: 'llm_tokens',
    quantity,
    ...more,
  });
  const used = async () => (await org.meter('llm_tokens')).used;
  return { org, requests: proxy.requests, headroom, tokens, used };
}

const failureOf = (promise) =>
  promise.then(
    () => expect.unreachable(),
    (error) => error,
  );

describe('track', () => {
  it('merges concurrent calls into batches, and gives each caller its own verdict', async () => {
    const { headroom, requests, tokens, used } = await connect({ concurrency: 1 });
    const quantities = Array.from({ length: 2100 }, (_, index) => index + 1);
    const verdicts = await Promise.all(quantities.map((n) => headroom.track(tokens(n))));

    expect(requests.map(({ body }) => JSON.parse(body).events.length)).toEqual([1000, 1000, 100]);
    expect(verdicts.map(({ units }) => units)).toEqual(quantities);
    expect(verdicts.map(({ used }) => used)).toEqual(quantities.map((n) => (n * (n + 1)) / 2));
    expect(await used()).toBe((2100 * 2101) / 2);
  });

  it('lets no locked organization delay another, and keeps its events in order', async () => {
    const { org, headroom, tokens, used } = await connect({ concurrency: 1 });
    const other = { organization_id: (await app.createOrganization({ plan: 'pro' })).id };
    const release = await lockOrganizations(app, [org]);
    const waiting = [];
    for (const round of [1, 2, 3, 4, 5, 6]) {
      waiting.push(headroom.track(tokens(round)));
      expect(await headroom.track(tokens(10, other))).toMatchObject({ used: 10 * round });
    }
    await release();
    await headroom.flush();
    expect(await used()).toBe(21);
    expect(await Promise.all(waiting)).toMatchObject(
      [1, 3, 6, 10, 15, 21].map((total) => ({ status: 'accepted', used: total })),
    );
  });

  it('keeps a batch under a megabyte, and an oversized event to itself', async () => {
    const { headroom, requests, tokens } = await connect();
    const wide = { meter: 'api_requests', operation: '語'.repeat(200) };
    const calls = Array.from({ length: 1000 }, (_, index) =>
      headroom.track(tokens(0, { ...wide, id: `${index}`.padEnd(200, '語') })),
    );
    const oversized = failureOf(headroom.track(tokens(1, { operation: 'x'.repeat(3e6) })));
    calls.push(headroom.track(tokens(1)));

    expect((await Promise.all(calls)).every(({ allowed }) => allowed)).toBe(true);
    expect(await oversized).toMatchObject({ code: 'PAYLOAD_TOO_LARGE', maybe_applied: false });
    expect(requests.filter(({ body }) => body.length > 1e6)).toHaveLength(1);
  });

  it('returns refusals as results, beside the calls that pass', async () => {
    const { org, headroom, tokens } = await connect({ plan: 'payg' });
    await headroom.setBudget({ organization_id: org.id, monthly_cap_usd: 1, hard_cap: true });
    const verdicts = await Promise.all([
      headroom.track(tokens(100_001)),
      headroom.track(tokens(100_000)),
      headroom.track(tokens(1.5)),
      headroom.track(tokens(1, { timestamp: new Date(NaN) })),
      headroom.track({ api_key: 'hr_live_unknown', meter: 'llm_tokens' }),
      headroom.track(tokens(11, { meter: 'projects' })),
    ]);
    expect(verdicts.map(({ error }) => error && `${error.status} ${error.code}`)).toEqual([
      '402 BUDGET_HARD_CAP_HIT',
      undefined,
      '400 VALIDATION_FAILED',
      '400 VALIDATION_FAILED',
      '401 INVALID_API_KEY',
      '402 PLAN_QUOTA_EXCEEDED',
    ]);
  });

  it("does not wait out a plan's rate limit", async () => {
    const { headroom, requests, tokens } = await connect({ plan: null });
    const request = (quantity) => tokens(quantity, { meter: 'api_requests' });
    await headroom.track(request(20));
    const refusal = { allowed: false, error: { code: 'RATE_LIMITED', retry_after: 60 } };
    expect(await headroom.track(request(1))).toMatchObject(refusal);
    expect(await headroom.hold(request(1))).toMatchObject(refusal);
    expect(requests).toHaveLength(3);
  });

  it('flushes calls that no one awaits', async () => {
    const { headroom, tokens, used } = await connect({ fate: first('drop') });
    for (let count = 0; count < 1200; count++) void headroom.track(tokens(2));
    await headroom.flush();
    expect(await used()).toBe(2400);
  });

  it('lets other calls pass one whose reply has stalled', async () => {
    const { headroom, requests, tokens } = await connect({ fate: first('stall'), retries: 0 });
    let waiting = true;
    headroom.track(tokens(1)).catch(() => (waiting = false));
    await expect.poll(() => requests).toHaveLength(1);
    expect(await headroom.track(tokens(2))).toMatchObject({ status: 'accepted', units: 2 });
    expect(waiting).toBe(true);
  });
});

describe('through a proxy that loses replies', () => {
  it('stores every event once, and the verdicts add up to the cap exactly', async () => {
    const fates = ['lose', 'cut', 'drop', 'pass', { status: 502, body: 'Bad gateway' }];
    const { org, headroom, tokens, used } = await connect({
      plan: 'payg',
      fate: (number) => (number <= 8 ? fates[(number - 1) % fates.length] : 'pass'),
      retries: 8,
    });
    await org.billing.post('/api/v1/billing/budget', { monthly_cap_usd: 25, hard_cap: true });
    // 1,000 tokens cost one cent.
    const calls = Array.from({ length: 4000 }, () => headroom.track(tokens(1000)));
    const statuses = (await Promise.all(calls)).map(({ status }) => status);

    expect(statuses.filter((status) => status === 'accepted')).toHaveLength(2500);
    expect(statuses.filter((status) => status === 'refused')).toHaveLength(1500);
    expect(await used()).toBe(2_500_000);
  });

  it("says so when a caller's own id may have been stored by the lost attempt", async () => {
    const { headroom, tokens, used } = await connect({ fate: first('lose') });
    const event = tokens(7, { id: 'order-1' });
    expect(await headroom.track(event)).toMatchObject({ status: 'duplicate', reply_lost: true });
    expect(await headroom.track(event)).not.toHaveProperty('reply_lost');
    expect(await used()).toBe(7);
  });

  it('does not call an event refused when its key was revoked after it was stored', async () => {
    const revoke = () =>
      app.ctx.db.apiKey.updateMany({
        where: { organizationId: org.id, role: 'ingest' },
        data: { revokedAt: new Date(0) },
      });
    const { org, headroom, used } = await connect({ fate: first(revoke) });
    const call = headroom.track({ api_key: org.ingest.token, meter: 'llm_tokens', quantity: 3 });
    expect(await failureOf(call)).toMatchObject({ code: 'INVALID_API_KEY', maybe_applied: true });
    expect(await used()).toBe(3);
  });

  it('hands back an event that got no verdict, which is safe to send again', async () => {
    const { headroom, tokens, used } = await connect({ fate: first('lose', 'lose'), retries: 1 });
    const error = await failureOf(headroom.track(tokens(5)));
    expect(error).toBeInstanceOf(HeadroomError);
    expect(error).toMatchObject({ code: 'NETWORK_ERROR', maybe_applied: true });
    expect(await headroom.track(error.event)).toMatchObject({ status: 'duplicate' });
    expect(await used()).toBe(5);
  });

  it('times out', async () => {
    const { headroom, tokens } = await connect({ fate: first('stall'), timeoutMs: 50, retries: 0 });
    expect(await failureOf(headroom.track(tokens(1)))).toMatchObject({ code: 'TIMEOUT' });
  });

  it('waits as long as Retry-After says, unless that is over a minute', async () => {
    const busy = (seconds) => ({ status: 429, headers: { 'retry-after': seconds } });
    const { headroom, requests, tokens } = await connect({
      fate: first(busy(1), 'pass', busy(61)),
    });
    expect(await headroom.track(tokens(1))).toMatchObject({ status: 'accepted' });
    expect(requests[1].atMs - requests[0].atMs).toBeGreaterThanOrEqual(1000);
    const error = await failureOf(headroom.track(tokens(1)));
    expect(error).toMatchObject({ status: 429, retry_after: 61, maybe_applied: false });
  });

  it("rejects what it cannot queue, a wrong key, and an answer that is not Headroom's", async () => {
    const { headroom, tokens } = await connect({ maxPending: 1 });
    const [kept, turnedAway] = [headroom.track(tokens(1)), headroom.track(tokens(2))];
    const full = await failureOf(turnedAway);
    expect([full.code, full.maybe_applied, full.event.quantity]).toEqual(['QUEUE_FULL', false, 2]);
    expect((await kept).allowed).toBe(true);

    const stranger = await connect({ key: 'hr_live_wrong' });
    expect(await failureOf(stranger.headroom.track(tokens(1)))).toMatchObject({ status: 401 });
    expect(stranger.requests).toHaveLength(1);

    const elsewhere = await connect({ fate: first({ status: 200, body: '{"results":[]}' }) });
    const { code } = await failureOf(elsewhere.headroom.track(tokens(1)));
    expect(code).toBe('BAD_RESPONSE');
  });

  it('places, settles and releases holds once each', async () => {
    const fate = (number) => (number % 2 ? 'lose' : 'pass');
    const { org, headroom, tokens } = await connect({ fate, plan: null });
    const hold = await headroom.hold(tokens(30_000));
    expect(hold).toMatchObject({ status: 'accepted', remaining: 20_000 });
    const other = await headroom.hold(tokens(15_000, { id: 'job/7 #a?' }));

    // The free plan has 50,000 tokens, of which 15,000 are held for the other job.
    expect(await hold.settle({ quantity: 40_000 })).toMatchObject({
      allowed: true,
      units: 30_000,
      excess: { allowed: false, error: { code: 'PLAN_QUOTA_EXCEEDED' } },
    });
    expect(await other.release()).toMatchObject({ status: 'released' });
    expect((await other.settle({ quantity: 1 })).error.code).toBe('HOLD_CLOSED');
    expect(await org.meter('llm_tokens')).toMatchObject({ used: 30_000, held: 0 });
  });

  it('does not let a retried change undo a later one', async () => {
    const raise = () => org.billing.post('/api/v1/billing/budget', { monthly_cap_usd: 99 });
    const { org, headroom } = await connect({ fate: first(raise) });
    const set = await headroom.setBudget({ organization_id: org.id, monthly_cap_usd: 10 });
    expect(set.monthly_cap_usd).toBe(10);
    expect((await headroom.budget(org.id)).monthly_cap_usd).toBe(99);
    const updated = await headroom.updateBudget({ organization_id: org.id, hard_cap: true });
    expect(updated).toMatchObject({ monthly_cap_usd: 99, hard_cap: true });
    expect((await headroom.removeBudget(org.id)).monthly_cap_usd).toBeNull();
  });

  it('creates an organization once, and reads its plan and limits', async () => {
    const { headroom } = await connect({ fate: first('lose') });
    const { id } = await headroom.createOrganization({ id: 'customer+7=8', name: 'Synthetic' });
    expect(await headroom.subscription(id)).toMatchObject({ plan: 'free', status: 'active' });
    expect((await headroom.entitlements(id)).limits.llm_tokens.limit).toBe(50_000);
    expect(await failureOf(headroom.entitlements('nobody'))).toMatchObject({ code: 'NOT_FOUND' });
  });
});

it("checks without storing, with an organization's own key", async () => {
  const org = await app.createOrganization();
  const headroom = new Headroom({ url: `${app.url}/`, key: org.ingest.token });
  const check = (quantity, meter = 'llm_tokens') => headroom.check({ meter, quantity });
  expect(await check(50_000)).toEqual({ allowed: true, charge: '0', remaining: 50_000 });
  expect(await check(50_001)).toMatchObject({
    allowed: false,
    remaining: 50_000,
    error: { code: 'PLAN_QUOTA_EXCEEDED' },
  });
  expect((await check(1, 'typo')).error.code).toBe('VALIDATION_FAILED');
});

it('names a setting that is missing', () => {
  expect(() => new Headroom({ url: undefined, key: 'k' })).toThrow(/url must/);
  expect(() => new Headroom({ url: app.url, key: undefined })).toThrow(/key must/);
  expect(() => new Headroom({ url: app.url, key: 'k', concurrency: 0 })).toThrow(/concurrency/);
});

it('voids one event, whatever its id holds, or all that match', async () => {
  const { org, headroom, tokens, used } = await connect({ plan: 'payg' });
  await headroom.track(tokens(100_000, { id: 'a/b?c' }));
  await headroom.track(tokens(250_000));
  const request = { organization_id: org.id, reason: 'Sent in error' };
  // $10 a million.
  expect(await headroom.voidEvent('a/b?c', request)).toEqual({
    events: 1,
    units: 100_000,
    credited: '1',
  });
  const rest = await headroom.voidEvents({ ...request, filter: { meter: 'llm_tokens' } });
  expect([rest.credited, await used()]).toEqual(['2.5', 0]);
});
