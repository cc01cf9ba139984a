import { exec } from 'node:child_process';
import { promisify } from 'node:util';
import { outcome } from '@/tests/support/http';
import { expectAccessible } from './support/axe';
import { expect, test } from './support/fixtures';
import { becomePersona, openOrganization, signIn } from './support/organization';
import { button, chartRows, openPage, pageIsReady, statOf } from './support/page';

test('a free organization pays for Pro, makes a key, sets a cap and sees its usage', async ({
  page,
  demo,
}) => {
  await openOrganization(page, demo);
  await openPage(page, `${demo.url}/pricing`);
  await page.getByRole('link', { name: 'Choose Pro' }).click();
  await page.getByRole('button', { name: /^(Pay|Subscribe)/ }).click();
  await expect(page.getByText('You are now on Pro')).toBeVisible();
  await pageIsReady(page);

  await page.getByRole('link', { name: 'Developers' }).click();
  // The overview has a button of the same name.
  await expect(page).toHaveURL(/developers$/);
  await page.getByRole('button', { name: 'Create key' }).click();
  const dialog = page.getByRole('dialog');
  await dialog.getByLabel('Name').fill('Backend');
  await dialog.getByRole('button', { name: 'Create key' }).click();
  const key = demo.as(await dialog.getByText(/^hr_live_\w+$/).textContent());
  await page.mouse.click(2, 2);
  await dialog.getByRole('button', { name: 'Done' }).click();
  await expect(page.getByRole('row', { name: /Backend/ })).toBeVisible();
  expect(await page.locator('main').textContent()).not.toContain(key.token);

  await page.getByRole('link', { name: 'Budget' }).click();
  await page.getByLabel('Monthly limit').fill('100');
  await page.getByRole('button', { name: 'Save budget' }).click();
  await expect(statOf(page, 'Cap')).toContainText('$100.00');

  // Pro includes 2,500,000 tokens, and the other 9,999,941 cost $10 a million.
  const send = (id, quantity) =>
    key.post('/api/v1/billing/events', { id, meter: 'llm_tokens', quantity });
  expect(outcome(await send('fits', 12_499_941))).toBe('200');
  expect(outcome(await send('one-token-too-many', 60))).toBe('402 BUDGET_HARD_CAP_HIT');

  await page.getByRole('link', { name: 'Overview' }).click();
  await expect(page.getByText('You have reached your $100.00 cap.')).toBeVisible();
  await expect(statOf(page, 'Charged so far').getByRole('definition')).toHaveText([
    '$99.99',
    '$99.99941 before rounding down',
  ]);
  const rows = await chartRows(page, 'LLM tokens, running total');
  expect(rows.findLast(([, soFar]) => soFar !== '–')[1]).toBe('12,499,941');
  await expect(page.getByRole('link', { name: 'Raise the cap' })).toHaveAttribute(
    'href',
    '/dashboard/budget',
  );
});

test('by keyboard alone, a new organization is led to its first event', async ({ page, demo }) => {
  const tabTo = async (target) => {
    for (let presses = 0; presses < 40; presses++) {
      if (await target.evaluate((element) => element === document.activeElement)) return;
      await page.keyboard.press('Tab');
    }
    await expect(target).toBeFocused();
  };
  const press = async (target) => {
    await tabTo(target);
    await page.keyboard.press('Enter');
  };
  await openOrganization(page, demo);
  await openPage(page, `${demo.url}/dashboard`);
  await press(page.getByRole('link', { name: 'Skip to content' }));
  await expect(page.locator('main')).toBeFocused();

  const create = page.locator('main').getByRole('button', { name: 'Create key' });
  await press(create);
  await expect(page.getByLabel('Name')).toBeFocused();
  await expectAccessible(page);
  await page.keyboard.type('First key\n');
  const command = await page
    .getByRole('dialog')
    .getByText(/^curl /)
    .textContent();
  await page.keyboard.press('Escape');
  await expect(create).toBeFocused();

  const { stdout } = await promisify(exec)(command, { env: { PATH: process.env.PATH } });
  expect(JSON.parse(stdout)).toMatchObject({ status: 'accepted', used: 1 });
  await expect(page.getByRole('figure', { name: 'Compute, running total' })).toBeVisible();

  await press(page.getByRole('link', { name: 'Budget', exact: true }));
  await tabTo(page.getByLabel('Monthly limit'));
  await page.keyboard.type('17,99\n');
  await expect(page.getByLabel('Monthly limit')).toHaveAccessibleDescription(/Enter an amount/);
  await page.keyboard.press('ControlOrMeta+a');
  await page.keyboard.type('17.99');
  await page.keyboard.press('Tab');
  await page.keyboard.press('ArrowDown');
  await press(page.getByRole('button', { name: 'Save budget' }));
  await expect(
    page.getByText('Budget: $17.99').or(page.getByText('$17.99 left')).first(),
  ).toBeVisible();

  await press(page.getByRole('button', { name: 'Remove' }));
  await press(page.getByRole('button', { name: 'Remove budget' }));
  await expect(page.getByText('No budget set')).toBeVisible();
  await expect(page.getByLabel('Monthly limit')).toHaveValue('');
});

test("the budget form shows the API's reasons, and overwrites nothing unseen", async ({
  page,
  demo,
}) => {
  const { api } = await openOrganization(page, demo);
  await openPage(page, `${demo.url}/dashboard/budget`);
  await page.getByLabel('Monthly limit').fill('5');
  await page.getByLabel('Alert email').fill('not an address');
  await page.getByRole('button', { name: 'Save budget' }).click();
  await expect(page.getByLabel('Alert email')).toHaveAttribute('aria-invalid', 'true');
  await expect(page.getByLabel('Monthly limit')).toHaveValue('5');

  const budget = async (change = {}) =>
    (await api.send('PATCH', '/api/v1/billing/budget', change)).body;
  await budget({ monthly_cap_usd: 40 });
  await page.getByLabel('Alert email').fill('a@example.com');
  await button(page, 'Save budget').click();
  await expect(page.getByText('Monthly cap is now $40.00, and yours is $5.00.')).toBeVisible();
  await button(page, 'Save budget').click();
  await expect(page.getByText('Saved', { exact: true })).toBeVisible();
  expect(await budget()).toMatchObject({ monthly_cap_usd: 5, hard_cap: true });

  await budget({ monthly_cap_usd: 60 });
  await page.getByLabel('Alert email').fill('b@example.com');
  await button(page, 'Save budget').click();
  await expect(page.getByLabel('Monthly limit')).toHaveValue('60.00');
  expect(await budget()).toMatchObject({ monthly_cap_usd: 60, alert_email: 'b@example.com' });
});

test('a key whose answer was lost is made once when the form is sent again', async ({
  page,
  demo,
}) => {
  const org = await openOrganization(page, demo);
  await openPage(page, `${demo.url}/dashboard/developers`);
  await page.route(
    '**/api/v1/billing/keys',
    async (route) => {
      await route.fetch();
      await route.fulfill({ status: 502, body: 'Bad gateway' });
    },
    { times: 1 },
  );
  await page.getByRole('button', { name: 'Create key' }).click();
  await page.getByLabel('Name').fill('Only once');
  await page.keyboard.press('Enter');
  await expect(page.getByRole('dialog').getByRole('alert')).toContainText('did not answer');
  await page.keyboard.press('Enter');
  const key = demo.as(await page.getByText(/^hr_live_\w+$/).textContent());
  const { body } = await org.api.get('/api/v1/billing/keys');
  expect(body.keys.filter(({ name }) => name === 'Only once')).toHaveLength(1);

  await page.getByRole('button', { name: 'Done' }).click();
  await page.getByRole('button', { name: 'Revoke Only once' }).click();
  await page.getByRole('button', { name: 'Revoke key' }).click();
  await expect(page.getByRole('dialog')).toHaveCount(0);
  expect((await key.get('/api/v1/billing/meters')).status).toBe(401);
});

test('a window left on one organization never changes the one that is now active', async ({
  page,
  demo,
}) => {
  await openOrganization(page, demo, { name: 'First Co' });
  await openPage(page, `${demo.url}/dashboard/budget`);
  const second = await openOrganization(page, demo, { name: 'Second Co' });
  await page.getByLabel('Monthly limit').fill('5');
  await page.getByRole('button', { name: 'Save budget' }).click();
  await expect(page.locator('main').getByRole('alert')).toContainText('reload this page');
  expect((await second.api.get('/api/v1/billing/budget')).body.monthly_cap_usd).toBeNull();

  await page.getByRole('link', { name: 'Usage', exact: true }).click();
  await expect(page.getByRole('banner')).toContainText('Second Co');
});

test('a member sees usage, and neither the budget nor the keys', async ({ page, demo }) => {
  const org = await openOrganization(page, demo, { plan: 'pro' });
  await org.api.post('/api/v1/billing/budget', { monthly_cap_usd: 7.77, hard_cap: true });
  await org.api.post('/api/v1/billing/keys', { name: 'Private key name' });
  // $7.70 past the allowance, so that the next event's refusal is the stop.
  await org.track('fcu', 23_850_000);
  await org.track('fcu', 9_000_000);
  await signIn(page, demo, org.sessions.member);
  for (const [path, text] of [
    ['', 'You have reached your cap.'],
    ['/budget', 'Your role does not include this'],
    ['/developers', 'Only an account admin'],
  ]) {
    const response = await openPage(page, `${demo.url}/dashboard${path}`);
    await expect(page.locator('main')).toContainText(text);
    expect(await response.text()).not.toMatch(/\$7\.77|Private key name/);
  }
});

test("customers' text stays text, and a script without the nonce does not run", async ({
  page,
  demo,
}) => {
  const markup = '<img src=x onerror="window.injected=1"></script>';
  const org = await openOrganization(page, demo, { name: markup });
  await org.api.post('/api/v1/billing/keys', { name: markup });
  await org.track('api_requests', 1, { id: markup, operation: markup });
  for (const path of ['usage?meter=api_requests', 'activity', 'developers']) {
    await openPage(page, `${demo.url}/dashboard/${path}`);
    await expect(page.getByRole('banner')).toContainText(markup);
    await expect(page.locator('main')).toContainText(markup);
    await expect(page.locator('img[src=x]')).toHaveCount(0);
  }

  // In a page of its own, since the refusal is an error in the console.
  const tampered = await page.context().newPage();
  await tampered.goto(`${demo.url}/pricing`);
  const refused = await tampered.evaluate(
    () =>
      new Promise((resolve) => {
        document.addEventListener('securitypolicyviolation', (event) =>
          resolve(event.effectiveDirective),
        );
        document.body.insertAdjacentHTML(
          'beforeend',
          '<img src="data:," onerror="window.injected=1">',
        );
      }),
  );
  expect(refused).toBe('script-src-attr');
});

test('signing in returns to the page that was asked for, and never to another site', async ({
  page,
  demo,
}) => {
  await openPage(page, `${demo.url}/dashboard/usage?meter=llm_tokens`);
  await page.getByRole('button', { name: /^Healthy/ }).click();
  await expect(page).toHaveURL(`${demo.url}/dashboard/usage?meter=llm_tokens`);
  await pageIsReady(page);
  await page.getByRole('button', { name: 'Sign out' }).click();
  await expect(page).toHaveURL(`${demo.url}/sign-in`);

  await page.route(/other\.test\/$/, (route) =>
    route.request().url().startsWith(demo.url) ? route.continue() : route.abort(),
  );
  await openPage(page, `${demo.url}/sign-in?redirect_url=/.//other.test/`);
  await page.getByRole('button', { name: /^Healthy/ }).click();
  await expect(page).toHaveURL(`${demo.url}/dashboard`);
});

for (const [width, fontIsLate] of [
  [1440, false],
  [375, false],
  [1440, true],
]) {
  test(`the overview does not shift as it loads, at ${width} px${fontIsLate ? ', with its font late' : ''}`, async ({
    page,
    demo,
  }) => {
    await becomePersona(page, demo, 'nearing');
    await page.setViewportSize({ width, height: 900 });
    const chart = page.locator('svg.recharts-surface');
    if (fontIsLate)
      await page.route('**/*.woff2', (route) => chart.waitFor().then(() => route.continue()));
    await openPage(page, `${demo.url}/dashboard`);
    await expect(chart).toBeVisible();
    const shifts = await page.evaluate(async () => {
      await document.fonts.ready;
      await new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve)));
      const observer = new PerformanceObserver(() => {});
      observer.observe({ type: 'layout-shift', buffered: true });
      return observer
        .takeRecords()
        .map(({ value, sources }) => [value, sources.map(({ node }) => node?.textContent)]);
    });
    expect(shifts).toEqual([]);
  });
}

test('the demo bar moves the clock and switches persona', async ({ page, ownServer }) => {
  const server = await ownServer();
  await server.freezeClockAt('2026-04-09T12:00:00Z');
  await becomePersona(page, server, 'new');
  await openPage(page, `${server.url}/dashboard`);
  await page.getByRole('button', { name: /^Move the clock/ }).click();
  await page.getByRole('button', { name: /^One day/ }).click();
  await expect(page.getByText('April 2026, day 10 of 30')).toBeVisible();
  await page.getByRole('button', { name: 'Switch persona' }).click();
  await page.getByRole('button', { name: /^System admin/ }).click();
  await expect(page.getByRole('banner')).toContainText('System admin');
});
