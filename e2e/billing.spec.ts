import { sql } from '@/tests/support/postgres';
import { expectAccessible } from './support/axe';
import { expect, test } from './support/fixtures';
import { openOrganization } from './support/organization';
import { openPage, payWith, region } from './support/page';

const API = '/api/v1/billing';

/** A new organization, with the browser signed in as its admin and at `path`. */
async function visit(page, server, path, plan?) {
  const org = await openOrganization(page, server, { plan });
  await openPage(page, server.url + path);
  return org;
}

const currentPlan = (page) => region(page, 'Current plan');
const press = (scope, name) => scope.getByRole('button', { name }).click();
const follow = (scope, name) => scope.getByRole('link', { name }).first().click();

async function confirm(page, label, result) {
  const dialog = page.getByRole('dialog');
  await press(dialog, label);
  await expect(dialog).toContainText(result);
  await press(dialog, 'Done');
}

test('a declined card leaves the free plan with a clear message, and a good one starts the trial', async ({
  page,
  demo,
}) => {
  const org = await visit(page, demo, '/dashboard/plan');
  await follow(page, 'Choose Starter');
  await expect(region(page, 'Starter (monthly)')).toContainText(/Due today\s*\$0\.00/);
  await follow(page, 'All plans');
  await follow(page, 'Choose Pro');
  await payWith(page, 'Declined card');
  await expect(region(page, 'Payment').getByRole('alert')).toContainText('Your card was declined.');
  await expectAccessible(page);
  expect((await org.admin.get(`${API}/subscription`)).body.plan).toBe('free');

  await openPage(page, `${demo.url}/checkout?plan=starter`);
  await payWith(page, 'Good card');
  await expect(page).toHaveURL(`${demo.url}/dashboard?checkout=success`);
  await expect(region(page, 'Plan')).toContainText(/Starter\s*Trial.*Your trial ends on/);
});

test('session lost on return: back from another site, still signed in, pending and then paid', async ({
  page,
  demo,
}) => {
  const org = await openOrganization(page, demo);
  const { body } = await org.admin.post(`${API}/checkout`, { plan: 'payg', ui_mode: 'hosted' });
  let letThrough;
  const held = new Promise((resolve) => (letThrough = resolve));
  await page.route('**/confirm', (route) => held.then(() => route.continue()));

  await page.goto(body.url.replace('localhost', '127.0.0.1'));
  await payWith(page, 'Good card');
  await expect(page.getByText('Confirming your subscription')).toBeVisible();
  letThrough();
  await expect(region(page, 'Plan')).toContainText('Pay as you go');
});

test('downgrade and undo, cancel with a reason and resume, go annual, and ask for sales', async ({
  page,
  demo,
}) => {
  const org = await visit(page, demo, '/dashboard/plan', 'scale');
  await follow(page, 'Downgrade to Pro');
  await expect(page.getByRole('list', { name: 'You lose' })).toContainText(
    '100,000,000 → 20,000,000',
  );
  await expect(page.getByRole('dialog')).toContainText(/Due today\s*\$0\.00/);
  await expectAccessible(page);
  await confirm(page, 'Schedule the change', 'The change is scheduled');
  await expect(currentPlan(page)).toContainText('Changes to Pro (monthly) on');
  await follow(page, 'Keep my current plan');
  await expect(page.getByRole('dialog')).toContainText(/is called off.*you pay \$199\.00 a month/);
  await confirm(page, 'Keep this plan', 'You are on Scale (monthly)');
  await expect(currentPlan(page)).toContainText('Renews on');

  await follow(page, 'Cancel subscription');
  await page.getByLabel('Reason').selectOption('It costs too much');
  await page.getByLabel('What could we have done better?').fill('A smaller plan.');
  await confirm(page, 'Cancel subscription', 'You keep Scale until');
  await expect(currentPlan(page)).toContainText('Your plan ends on');
  await press(page, 'Resume Scale');
  await expect(currentPlan(page)).toContainText('Renews on');

  await org.admin.delete(`${API}/subscription`);
  await openPage(page, `${demo.url}/dashboard/plan?plan=free`);
  await confirm(page, 'Keep Scale', 'It renews on');
  await expect(currentPlan(page)).toContainText('Renews on');

  await page.getByRole('radio', { name: /Annual/ }).check();
  await follow(page, 'Switch to annual billing');
  await confirm(page, /^Pay \$1,783\.0\d and upgrade/, 'You are on Scale (annual)');
  await expect(currentPlan(page)).toContainText('$1,982.04 a year');

  await follow(page, 'Contact sales');
  await confirm(page, 'Send request', 'Your request is with our sales team');
});

test('an upgrade that needs authentication leads there, and applies once confirmed', async ({
  page,
  demo,
}) => {
  const org = await openOrganization(page, demo, { plan: 'pro' });
  await org.setCard('authenticate');
  await org.admin.post(`${API}/subscribe`, { plan: 'scale', email: 'ap@example.com' });
  await openPage(page, `${demo.url}/dashboard/plan`);
  await press(page, 'Drop the upgrade');
  await expect(currentPlan(page)).not.toContainText('waits for its payment');

  await openPage(page, `${demo.url}/dashboard/plan?plan=scale`);
  await press(page, /and upgrade/);
  await expect(page.getByRole('dialog')).toContainText('Your bank asks you to confirm');
  await follow(page.getByRole('dialog'), 'Confirm payment');
  await press(page, 'Complete authentication');
  await follow(page, 'Return');
  await expect(page.getByRole('row', { name: /Change to Scale/ })).toContainText(['Paid', 'Void']);
});

test('on the clock: a $75.00 upgrade, a $10.00 usage invoice, then past due, suspended and paid', async ({
  page,
  ownServer,
}) => {
  const server = await ownServer();
  const moveTo = (day) => server.freezeClockAt(`2026-${day}T00:00:00Z`);
  const open = (path) => openPage(page, `${server.url}${path}`);
  await moveTo('04-01');
  const org = await openOrganization(page, server, { plan: 'pro' });
  await moveTo('04-16');
  await org.track('fcu', 1_250_000, { operation: 'matmul' });

  await open('/dashboard');
  await expect(region(page, 'Next bill')).toContainText(
    /Renewal on May 1, \d+.*\$49\.00\s*Usage invoice on May 2, \d+.*\$10\.00\s*So far\s*\$59\.00\s*Projected/,
  );
  await follow(page, 'Change plan');
  await follow(page, 'Upgrade to Scale');
  await confirm(page, 'Pay $75.00 and upgrade', 'We charged $75.00.');

  await moveTo('05-03');
  await open('/dashboard/invoices');
  await expect(page.getByRole('row', { name: /Change to Scale/ })).toContainText('$75.00');
  await follow(page, 'Usage, April 2026');
  await region(page, 'Lines')
    .getByText(/5,000,000 .* billed/)
    .click();
  await expect(region(page, 'Lines').getByRole('row', { name: /Apr 16/ })).toContainText('$10.00');
  await expectAccessible(page);

  await org.setCard('declined');
  await moveTo('06-02');
  await open('/dashboard');
  await expect(page.getByText('A payment failed')).toBeVisible();
  await open('/dashboard/plan?plan=pro');
  await expect(page.getByRole('link', { name: 'Pay the overdue invoice' })).toBeVisible();
  await moveTo('06-20');
  await open('/dashboard');
  await expect(page.getByText('Service is suspended', { exact: true })).toBeVisible();
  await press(page, 'Update card');
  await page.getByRole('radio', { name: 'Good card' }).check();
  await press(page, 'Save card');
  await follow(page, 'Return');
  await expect(region(page, 'Plan')).toContainText(/Scale\s*Active/);
  expect((await org.track('fcu', 1)).status).toBe(200);
});

test('seats can be added; with Stripe down the pages work, and a change says why it cannot', async ({
  page,
  ownServer,
}) => {
  const server = await ownServer({ HEADROOM_CATALOG: 'teams' });
  await visit(page, server, '/dashboard/plan', 'team');
  const entries = await page.evaluate(() => history.length);
  await page.getByLabel('Seats').fill('1');
  await expect(region(page, 'Starter')).toContainText('for 1 seat at $49');
  await page.getByLabel('Seats').fill('7');
  await expect(region(page, 'Starter')).toContainText('for 7 seats');
  expect(await page.evaluate(() => history.length)).toBe(entries);
  await follow(page, 'Update seats');
  await confirm(page, /and upgrade/, '7 seats');
  await expect(currentPlan(page)).toContainText('for 7 seats');
  await page.getByLabel('Seats').fill('1');
  await expect(region(page, 'Starter')).toContainText('for 1 seat at $49');
  await follow(page, 'Downgrade to Starter');
  await expect(page.getByRole('dialog')).toContainText(/Seats go from 7 to 1.*\$49\.00 a month/);

  // The pricing page starts from the subscriber's seats and shows their price, not the new one.
  const catalogPath = '/api/v1/admin/catalog';
  const { catalog, version } = (await server.service.get(catalogPath)).body;
  catalog.plans.find(({ key }) => key === 'team').monthly_price_cents = 12_000;
  expect((await server.service.put(`${catalogPath}?version=${version}`, catalog)).status).toBe(200);
  await openPage(page, `${server.url}/pricing`);
  await expect(page.getByRole('region', { name: 'Team', exact: true })).toContainText(
    'for 7 seats at $99',
  );
  await expect(region(page, 'Cost calculator')).toContainText('$693.00');
  await expect(page.getByRole('link', { name: 'Switch to Starter' })).toHaveAttribute(
    'href',
    /seats=7/,
  );

  // Without its tables the simulator answers every request with a 500.
  await sql(server.databaseUrl, 'ALTER SCHEMA stripe_simulator RENAME TO away');
  await openPage(page, `${server.url}/dashboard/invoices`);
  await expect(page.getByRole('cell', { name: /Paid$/ })).toHaveCount(2);
  await openPage(page, `${server.url}/dashboard/plan?plan=team&seats=8`);
  await expect(page.getByRole('dialog').getByRole('alert')).toContainText('Stripe did not answer');
  await sql(server.databaseUrl, 'ALTER SCHEMA away RENAME TO stripe_simulator');
  await press(page, 'Try again');
  await confirm(page, /and upgrade/, '8 seats');
});

test('a managed plan says who to ask, and offers no change', async ({ page, demo }) => {
  await visit(page, demo, '/checkout?plan=pro', 'enterprise');
  await expect(page.getByText('Your plan is managed for you.')).toBeVisible();
  await follow(page, 'All plans');
  await expect(currentPlan(page)).toContainText(/Enterprise\s*Managed/);
  await expect(page.getByRole('button', { name: 'Choose Pro' })).toBeDisabled();
});
