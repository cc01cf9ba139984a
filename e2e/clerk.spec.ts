import { generateKeyPair } from 'jose';
import { outcome } from '@/tests/support/http';
import { createDatabaseOn } from '@/tests/support/postgres';
import { ADMIN_USER, member, sessionCookies, startWithClerk } from './support/clerk';
import { expect, test } from './support/fixtures';
import { button, openPage } from './support/page';
import { expectPortalToRender } from './support/routes';

const BUDGET = '/api/v1/billing/budget';
const KEYS = '/api/v1/billing/keys';
const METERS = '/api/v1/billing/meters';
const EXPIRED = { age: 3600 };

let clerk;
let expectedCalls;

test.beforeAll(async ({ postgres }) => {
  clerk = await startWithClerk({ DATABASE_URL: await createDatabaseOn(postgres.url) });
});
test.afterAll(() => clerk.stop());
test.beforeEach(() => (expectedCalls = []));
test.afterEach(() => expect(clerk.backend.requests.splice(0)).toEqual(expectedCalls));

test('a session reaches pages by cookie, and the API by bearer and by cookie', async () => {
  const token = await clerk.token(member('org_acme', 'admin'));
  await clerk.as(token).post(KEYS, { name: 'Made by bearer' });
  const cookie = `__session=${token}; __client_uat=1`;
  expect(outcome(await clerk.anonymous.post(KEYS, { name: 'Made by cookie' }, { cookie }))).toBe(
    '200',
  );
  const foreign = await clerk.anonymous.post(KEYS, {}, { cookie, origin: 'https://other.test' });
  expect(outcome(foreign)).toBe('403 FORBIDDEN');

  const { status, html } = await clerk.visit('/dashboard/developers', sessionCookies(token));
  expect(status).toBe(200);
  expect(html).toContain('Made by bearer');
  expect(html).toContain('Made by cookie');
  expect(html).not.toContain(clerk.secretKey);
});

test("Clerk's roles decide what the API and the pages allow", async () => {
  const reach = async (role) => {
    const token = await clerk.token(member('org_roles', role));
    const statuses = await Promise.all(
      [METERS, BUDGET, KEYS].map(async (path) => (await clerk.as(token).get(path)).status),
    );
    const { html } = await clerk.visit('/dashboard/budget', sessionCookies(token));
    return [...statuses, html.includes('Save budget')];
  };
  expect(await reach('admin')).toEqual([200, 200, 200, true]);
  expect(await reach('billing')).toEqual([200, 200, 403, true]);
  expect(await reach('member')).toEqual([200, 403, 403, false]);
});

test('the pages render for every role, with the gateway disabled', async () => {
  for (const role of ['admin', 'billing', 'member']) {
    await expectPortalToRender(clerk.as(await clerk.token(member('org_roles', role))));
  }
});

test('a user with no organization is their own', async () => {
  const alone = clerk.as(await clerk.token({ sub: 'user_alone' }));
  await alone.post(BUDGET, { monthly_cap_usd: 12 });
  const stored = await clerk.service.get(`${BUDGET}?organization_id=user_alone`);
  expect(stored.body.monthly_cap_usd).toBe(12);
  const inTeam = clerk.as(await clerk.token({ sub: 'user_alone', ...member('org_team', 'admin') }));
  expect((await inTeam.get(BUDGET)).body.monthly_cap_usd).toBeNull();
});

test('a token that is pending, expired, forged or for another site opens nothing', async () => {
  const faults = {
    pending: { sts: 'pending' },
    expired: EXPIRED,
    forged: { key: (await generateKeyPair('RS256')).privateKey },
    'for another site': { azp: 'https://other.test' },
    'for no site': { azp: undefined },
  };
  for (const [fault, claims] of Object.entries(faults)) {
    const token = await clerk.token(claims);
    expect(outcome(await clerk.as(token).get(METERS)), fault).toBe('401 UNAUTHENTICATED');
    const { status, headers } = await clerk.visit('/dashboard', sessionCookies(token));
    const next = fault === 'expired' ? `${clerk.frontendApi}/v1/client/handshake` : '/sign-in';
    expect([status, headers.location?.split('?')[0]], fault).toEqual([307, next]);
  }
});

test("a page opens on the return from Clerk's handshake, while the cookie is still the old one", async () => {
  const fresh = await clerk.token();
  const handshake = await clerk.sign({ handshake: [`__session=${fresh}; Path=/`] });
  const cookies = { ...sessionCookies(await clerk.token(EXPIRED)), __clerk_handshake: handshake };
  const { status, headers, html } = await clerk.visit('/dashboard', cookies);
  expect(status).toBe(200);
  expect(html).toContain('Get started');
  expect(headers['set-cookie']).toContain(`__session=${fresh}; Path=/`);
});

test('a page opens when the proxy refreshes an expired token', async () => {
  clerk.backend.refreshedToken = await clerk.token();
  expectedCalls = ['POST /v1/sessions/sess_a/refresh'];
  const key = clerk.frontendApi.replace('https://', '');
  const digest = await crypto.subtle.digest('SHA-1', Buffer.from(`pk_live_${btoa(`${key}$`)}`));
  const suffix = Buffer.from(digest).toString('base64url').slice(0, 8);
  const cookies = {
    ...sessionCookies(await clerk.token(EXPIRED)),
    [`__refresh_${suffix}`]: 'refresh',
  };
  const { status, html } = await clerk.visit('/dashboard', cookies);
  expect(status).toBe(200);
  expect(html).toContain('Get started');
});

test('only ADMIN_USER_IDS opens the admin pages', async () => {
  const visit = async (claims) => clerk.visit('/admin', sessionCookies(await clerk.token(claims)));
  expect((await visit({ sub: ADMIN_USER })).status).toBe(200);
  expect((await visit(member('org_acme', 'admin'))).status).toBe(404);
});

test('middleware auth bypass: signed out, no header gets a page or an answer', async () => {
  const attempts = [
    { 'x-middleware-subrequest': 'proxy:proxy:proxy:proxy:proxy' },
    { 'x-middleware-subrequest': 'middleware:middleware:middleware:middleware:middleware' },
    { 'x-clerk-auth-status': 'signed-in', 'x-clerk-auth-token': await clerk.token(EXPIRED) },
    // With a bearer token the proxy leaves Clerk out, so here the page stands alone.
    { authorization: 'Bearer ak_machine_token' },
  ];
  for (const headers of attempts) {
    for (const path of ['/dashboard', '/dashboard/budget', '/dashboard/invoices', '/admin']) {
      const page = await clerk.visit(path, {}, headers);
      expect([page.status, page.headers.location?.split('?')[0]], path).toEqual([307, '/sign-in']);
    }
    for (const path of [METERS, BUDGET, '/v1/billing/usage']) {
      expect((await clerk.anonymous.get(path, headers)).status, path).toBe(401);
    }
  }
});

test('the proxy runs for pages, also behind a load balancer, and never for the API', async () => {
  const forwarded = { 'x-forwarded-proto': 'https', 'x-forwarded-host': 'billing.example.com' };
  const { status, headers } = await clerk.visit('/pricing', {}, forwarded);
  expect(status).toBe(200);
  expect(headers['content-security-policy']).toContain(clerk.frontendApi);
  for (const path of [
    METERS,
    '/api/health/live',
    '/v1/billing/usage',
    '/billing/plans',
    '/platform/organizations/x/billing',
  ]) {
    const answer = await clerk.anonymous.get(path);
    expect(answer.headers.get('x-clerk-auth-status'), path).toBeNull();
  }
  expect(headers['x-clerk-auth-status']).toBe('signed-out');
});

test("the content security policy lets Clerk's script load, and the demo is gone", async ({
  page,
}) => {
  await page.route(`${clerk.frontendApi}/**`, (route) =>
    route.fulfill({
      contentType: 'text/javascript',
      headers: { 'access-control-allow-origin': '*' },
      body: 'window.clerkScriptRan = true;',
    }),
  );
  await page.goto(`${clerk.url}/sign-in`);
  await expect.poll(() => page.evaluate(() => window.clerkScriptRan)).toBe(true);
  await expect(page.getByRole('heading', { name: 'Sign in to Headroom' })).toBeAttached();
  await expect(page.getByRole('complementary', { name: 'Demo' })).toHaveCount(0);
});

test.describe('in a browser', () => {
  // Clerk's own script cannot be had offline, and the pages must not need it.
  test.beforeEach(({ page }) =>
    page.route(`${clerk.frontendApi}/npm/**`, (route) =>
      route.fulfill({
        contentType: 'text/javascript',
        headers: { 'access-control-allow-origin': '*' },
        body: '',
      }),
    ),
  );

  async function signIn(page, claims) {
    const cookies = Object.entries(sessionCookies(await clerk.token(claims)));
    await page
      .context()
      .addCookies(cookies.map(([name, value]) => ({ name, value, url: clerk.url })));
  }

  test('each role gets the controls that it may use, and only ADMIN_USER_IDS gets /admin', async ({
    page,
  }) => {
    const as = (role, claims?) => ({ ...member('org_browser', role), ...claims });
    const roles = [
      [as('admin'), { budget: 1, keys: 1, admin: 404 }],
      [as('billing'), { budget: 1, keys: 0, admin: 404 }],
      [as('member', { headroom_role: 'billing' }), { budget: 1, keys: 0, admin: 404 }],
      [as('member', { headroom_role: 'account_admin' }), { budget: 0, keys: 0, admin: 404 }],
      [as('member'), { budget: 0, keys: 0, admin: 404 }],
      [as('admin', { sub: ADMIN_USER }), { budget: 1, keys: 1, admin: 200 }],
    ];
    for (const [index, [claims, expected]] of roles.entries()) {
      await signIn(page, claims);
      await openPage(page, `${clerk.url}/dashboard/budget`);
      const budget = await button(page, 'Save budget').count();
      if (budget) {
        await page.getByLabel('Monthly limit').fill(String(10 + index));
        await button(page, 'Save budget').click();
        const stored = () => clerk.service.get(`${BUDGET}?organization_id=org_browser`);
        await expect.poll(async () => (await stored()).body.monthly_cap_usd).toBe(10 + index);
      }
      await openPage(page, `${clerk.url}/dashboard/developers`);
      const keys = await button(page, 'Create key').count();
      const admin = (await page.goto(`${clerk.url}/admin`)).status();
      expect({ budget, keys, admin }, JSON.stringify(claims)).toEqual(expected);
    }
  });

  test("a session that expires saves nothing, and the next page goes to Clerk's handshake", async ({
    page,
  }) => {
    await signIn(page, member('org_expiring', 'admin'));
    await openPage(page, `${clerk.url}/dashboard/budget`);
    await page.getByLabel('Monthly limit').fill('25');
    await signIn(page, { ...member('org_expiring', 'admin'), ...EXPIRED });
    await button(page, 'Save budget').click();
    await expect(page.getByRole('main').getByRole('alert')).toContainText(/sign in/i);
    const stored = await clerk.service.get(`${BUDGET}?organization_id=org_expiring`);
    expect(stored.body.monthly_cap_usd).toBeNull();

    // The stand-in for Clerk speaks no TLS, so the browser gets as far as asking.
    const handshake = page.waitForRequest(`${clerk.frontendApi}/v1/client/handshake?**`);
    await page.reload().catch(() => {});
    const returnTo = new URL((await handshake).url()).searchParams.get('redirect_url');
    expect(returnTo).toBe(`${clerk.url}/dashboard/budget`);
  });
});

test("behind a proxy that forwards nothing, and with the operator's own app allowed", async () => {
  const APP_URL = 'https://billing.example.test';
  const proxied = await startWithClerk({
    DATABASE_URL: clerk.databaseUrl,
    APP_URL,
    CLERK_AUTHORIZED_PARTIES: 'https://app.example.test/',
    CLERK_ALLOW_MISSING_AZP: 'on',
  });
  try {
    const visit = async (claims, headers?) =>
      proxied.visit('/dashboard', sessionCookies(await proxied.token(claims)), headers);
    const { location } = (await visit(EXPIRED, { 'x-forwarded-host': 'inner.test' })).headers;
    expect(new URL(location).searchParams.get('redirect_url')).toBe(`${APP_URL}/dashboard`);
    expect((await visit({}, { referer: `${APP_URL}/pricing` })).status).toBe(200);

    const reach = async (azp) => [
      (await proxied.as(await proxied.token({ azp })).get(METERS)).status,
      (await visit({ azp })).status,
    ];
    expect(await reach('https://app.example.test')).toEqual([200, 200]);
    expect(await reach(undefined)).toEqual([200, 200]);
    expect(await reach('https://other.test')).toEqual([401, 307]);
  } finally {
    await proxied.stop();
  }
});
