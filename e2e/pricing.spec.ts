import { GATEWAY_DISABLED_REASON } from '@/lib/services/billing/gateway';
import { expectAccessible } from './support/axe';
import { expect, test } from './support/fixtures';
import { becomePersona } from './support/organization';
import { openPage, region, row } from './support/page';

async function scriptsLoadedBy(page, url) {
  const scripts = [];
  const collect = (response) =>
    response.request().resourceType() === 'script' && scripts.push(response.text());
  page.on('response', collect);
  await openPage(page, url);
  page.off('response', collect);
  return (await Promise.all(scripts)).join('\n');
}

test('pricing loads its icons, and no chart, Stripe or Clerk code', async ({ page, demo }) => {
  const pricing = await scriptsLoadedBy(page, `${demo.url}/pricing`);
  expect(pricing.match(/recharts-|js\.stripe\.com|data-clerk/g)).toBeNull();
  const icons = page.locator('link[rel$=icon]');
  await expect(icons).toHaveCount(3);
  for (const address of await icons.evaluateAll((links) => links.map(({ href }) => href))) {
    expect((await page.request.get(address)).headers()['content-type']).toMatch(/^image\//);
  }
  await becomePersona(page, demo, 'healthy');
  expect(await scriptsLoadedBy(page, `${demo.url}/dashboard`)).toContain('recharts-');
});

test('annual prices show by the month and by the year, and carry over to checkout', async ({
  page,
  demo,
}) => {
  await openPage(page, demo.url);
  const pro = page.getByRole('region', { name: 'Pro', exact: true });
  await expect(pro).toContainText('$49 a month');
  await page.getByRole('radio', { name: 'Annual Save 17%' }).check();
  await expect(pro).toContainText('$40.67 a month');
  await expect(pro).toContainText('$488.04 billed yearly');
  await expect(pro.getByRole('link')).toHaveAttribute('href', '/checkout?plan=pro&cycle=annual');
});

test("seats, the operator's brand and a disabled gateway show on pricing", async ({
  page,
  ownServer,
}) => {
  const server = await ownServer({
    HEADROOM_CATALOG: 'teams',
    BILLING_GATEWAY: 'disabled',
    BRAND_NAME: 'Example Cloud',
    BRAND_ACCENT: '#ffee00',
    SUPPORT_EMAIL: 'help@example.com',
  });
  await openPage(page, `${server.url}/pricing`);
  await expect(page).toHaveTitle('Pricing · Example Cloud');
  await expect(page.locator('link[rel=icon]')).toHaveAttribute('href', /^data:image\/svg/);
  await expect(page.getByRole('link', { name: 'help@example.com' })).toBeVisible();
  const team = page.getByRole('region', { name: 'Team', exact: true });
  await expect(team).toContainText('3 seats (the fewest)');
  await page.getByLabel('Seats').first().fill('10');
  await expect(team).toContainText('$990 a month');
  await expect(team.getByRole('button')).toBeDisabled();
  await expect(team.getByRole('button')).toHaveAccessibleDescription(GATEWAY_DISABLED_REASON);
  await expectAccessible(page);
});

test('the calculator finds the cheapest plan as amounts are typed', async ({ page, demo }) => {
  await openPage(page, `${demo.url}/pricing`);
  const calculator = region(page, 'Cost calculator');
  await calculator.getByLabel('Compute').fill('25M');
  await calculator.getByLabel('LLM tokens').fill('2,500,000');
  await expect(row(calculator, 'Best fit')).toContainText(/Pro.*\$59\.00/);
  await expect(row(calculator, 'Free')).toContainText(
    'Compute: 25,000,000 against a limit of 10,000',
  );
  await calculator.getByLabel('Compute').fill('lots');
  await expect(calculator.getByRole('alert')).toContainText('Use a whole number');
  await expect(calculator.getByRole('table')).toHaveCount(0);
});
