import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { outcome } from '@/tests/support/http';
import { PROJECT_ROOT } from '@/tests/support/postgres';
import { expectAccessible } from './support/axe';
import { expect, signIn, test } from './support/fixtures';

const CATALOG = '/api/v1/admin/catalog';
const PRESETS = ['chat', 'pipeline', 'industrial', 'teams', 'compute'];

const presetFile = (name) => path.join(PROJECT_ROOT, `prisma/presets/${name}.json`);

/** Every admin page that exists, with its parameters filled in. */
function adminPages({ catalog, organizationId }) {
  const files = fs.readdirSync(path.join(PROJECT_ROOT, 'app/(admin)'), { recursive: true });
  return files
    .filter((file) => path.basename(file) === 'page.tsx')
    .map((file) => `/${path.dirname(file).replaceAll(path.sep, '/')}`)
    .flatMap((page) => {
      const list = /(\w+)\/edit\/\[key\]/.exec(page)?.[1];
      if (!list) return page.replace('[id]', encodeURIComponent(organizationId));
      return catalog[list].slice(-1).map(({ key }) => page.replace('[key]', key));
    });
}

async function signInAsAdmin(page, server) {
  const answer = await page.request.post(`${server.url}/api/sandbox/session`, {
    data: { persona: 'admin' },
  });
  expect(answer.status()).toBe(200);
}

async function customer(server, name) {
  const { body } = await server.service.post('/api/sandbox/organizations', { name });
  const track = async (quantity) => {
    const event = { id: randomUUID(), meter: 'fcu', quantity };
    return outcome(await server.as(body.keys.ingest).post('/api/v1/billing/events', event));
  };
  return { ...body, track };
}

/** Waits until the page's scripts have run, so that what is typed is not lost. */
async function open(page, url) {
  await page.goto(url);
  await page.waitForFunction(() =>
    Object.keys(document.querySelector('h1')).some((key) => key.startsWith('__reactFiber')),
  );
}

const button = (scope, name) => scope.getByRole('button', { name, exact: true });
const field = (scope, label) => scope.getByLabel(label, { exact: true });

async function reviewAndSave(page, ...expected) {
  await button(page, 'Review changes').click();
  for (const text of expected) await expect(page.getByRole('dialog')).toContainText(text);
  await button(page, 'Save changes').click();
  await expect(page.getByRole('dialog')).toHaveCount(0);
}

test("an admin lowers Free's limit, sees who is affected, and lifts it for one", async ({
  page,
  ownServer,
}) => {
  const server = await ownServer();
  const heavy = await customer(server, 'Heavy <b>Synthetic</b>');
  const other = await customer(server, 'Other Synthetic');
  const light = await customer(server, 'Light Synthetic');
  await Promise.all([heavy.track(8000), other.track(6000), light.track(100)]);
  await signInAsAdmin(page, server);

  await open(page, `${server.url}/admin/plans`);
  await page.getByRole('link', { name: 'Free', exact: true }).click();
  await field(page.getByRole('group', { name: 'Compute', exact: true }), 'Limit').fill('5,000');
  await button(page, 'Review changes').click();
  const dialog = page.getByRole('dialog');
  await expect(dialog.getByRole('listitem')).toHaveText(['Free · Compute · Limit: 10,000 → 5,000']);
  await expect(dialog).toContainText('2 organizations would be over a limit today');
  await expect(dialog.getByRole('row')).toHaveText([
    /Organization/,
    /Heavy <b>Synthetic<\/b>.*8,000 of 5,000/,
    /Other Synthetic.*6,000 of 5,000/,
  ]);
  await expectAccessible(page);
  expect(await heavy.track(1)).toBe('200');
  await button(dialog, 'Save changes').click();
  await expect(page).toHaveURL(/\/admin\/plans$/);
  await expect(page.getByRole('row', { name: /^Free/ })).toContainText('5,000');
  expect(await heavy.track(1)).toBe('402 PLAN_QUOTA_EXCEEDED');

  await page.getByRole('link', { name: 'Organizations' }).click();
  await expect(page).toHaveURL(/organizations$/);
  await page.getByRole('searchbox').fill('heavy');
  await page.keyboard.press('Enter');
  await expect(page.getByRole('row')).toHaveCount(2);
  await page.getByRole('link', { name: /Heavy/ }).click();
  await button(page, 'Override Compute').click();
  await field(dialog, 'Limit').fill('20000');
  await expectAccessible(page);
  await button(dialog, 'Save override').click();
  await expect(page.getByRole('row', { name: /^Compute/ })).toContainText('8,001 of 20,000');
  expect([await heavy.track(1), await other.track(1)]).toEqual(['200', '402 PLAN_QUOTA_EXCEEDED']);

  await page.getByRole('link', { name: 'Audit log' }).click();
  await expect(page).toHaveURL(/\/admin\/audit$/);
  const entries = page.locator('main ol > li');
  await expect(entries.nth(0)).toContainText(
    /Overrides changed.*Heavy.*\(admin\).*Compute · Limit: As the plan → 20,000/,
  );
  await expect(entries.nth(1)).toContainText(
    /Catalog changed.*Free · Compute · Limit: 10,000 → 5,000/,
  );

  await signIn(page, server, heavy.sessions.admin);
  await page.goto(`${server.url}/dashboard/activity`);
  await expect(entries.nth(0)).toContainText(
    /Overrides changed.*A system admin.*Compute · Limit: As the plan → 20,000/,
  );
  await expect(page.getByRole('main')).not.toContainText('Catalog changed');
  await expectAccessible(page);
});

test('an admin builds a meter and a plan, and is stopped from overwriting or corrupting', async ({
  page,
  ownServer,
}) => {
  const server = await ownServer();
  const org = await customer(server, 'Synthetic');
  await org.track(1);
  await signInAsAdmin(page, server);

  await open(page, `${server.url}/admin/meters/new`);
  await field(page, 'Name').fill('Renders');
  await field(page, 'Key').fill('renders');
  await field(page, 'Unit').fill('renders');
  await field(page, 'List rate for one unit').fill('0.0005');
  await expect(page.getByText('That is $0.50 per 1K.')).toBeVisible();
  await button(page, 'Add operation').click();
  const operation = page.getByRole('group', { name: 'Operation 1' });
  await field(operation, 'Key').fill('hd');
  await field(operation, 'Name').fill('HD');
  await field(operation, 'Weight').fill('4');
  await reviewAndSave(page, 'Renders: added as a new meter');
  await button(page, 'Move Renders up').click();
  await expect(page.getByRole('row').last()).toContainText('Projects');

  await open(page, `${server.url}/admin/plans/new`);
  await field(page, 'Name').fill('Studio');
  await field(page, 'Key').fill('pro');
  await field(page, 'Monthly price').fill('17.99');
  const renders = page.getByRole('group', { name: 'Renders' });
  await field(renders, 'Limit').fill('');
  await field(renders, 'Past the limit').selectOption('bill');
  await button(page, 'Review changes').click();
  await expect(field(page, 'Key')).toHaveAccessibleDescription(/exists already/);
  await field(page, 'Key').fill('studio');
  await reviewAndSave(page, 'Studio: added as a new plan');
  const { version, catalog } = (await server.service.get(CATALOG)).body;
  expect(catalog.meters.at(-2)).toMatchObject({
    rate_usd: 0.0005,
    operations: [{ key: 'hd', weight: 4 }],
  });
  expect(catalog.plans.at(-1)).toMatchObject({
    monthly_price_cents: 1799,
    allowances: { renders: { limit: null, policy: 'bill' } },
  });

  await open(page, `${server.url}/admin/meters/edit/fcu`);
  await field(page, 'Kind').selectOption('daily');
  await button(page, 'Review changes').click();
  await expect(page.getByRole('main')).toContainText('cannot change from monthly to daily');
  await field(page, 'Kind').selectOption('monthly');
  await server.service.post(`${CATALOG}/features?version=${version}`, { key: 'sso', name: 'SSO' });
  await button(page, 'Review changes').click();
  await expect(page.getByRole('main')).toContainText('Reload to see what changed');

  await open(page, `${server.url}/admin/organizations/${org.organization_id}`);
  await button(page, 'Assign a plan').click();
  await button(page, 'Assign plan').click();
  await expect(page.getByRole('region', { name: 'Plan and billing' })).toContainText('Enterprise');
  await button(page, 'Override SSO').click();
  await page.getByRole('dialog').getByLabel('Included').check();
  await button(page, 'Save override').click();
  await expect(page.getByRole('row', { name: /^SSO/ })).toContainText('Yes');
});

test('each preset applies from its file, and every admin page works with it', async ({
  page,
  ownServer,
}) => {
  const server = await ownServer();
  const organizationId = 'idp|42@tenant';
  await server.service.post('/api/v1/admin/organizations', {
    id: organizationId,
    name: 'Synthetic',
  });
  await signInAsAdmin(page, server);

  for (const preset of PRESETS) {
    await open(page, `${server.url}/admin/catalog`);
    await field(page, 'Catalog file').setInputFiles(presetFile(preset));
    await reviewAndSave(page, 'added as a new meter');
    const { catalog } = (await server.service.get(CATALOG)).body;
    const wanted = JSON.parse(fs.readFileSync(presetFile(preset), 'utf8'));
    expect(catalog.plans).toMatchObject(wanted.plans);

    for (const address of adminPages({ catalog, organizationId })) {
      if (!address.includes('/edit/')) {
        const answer = await page.request.get(server.url + address);
        expect([address, answer.status()]).toEqual([address, 200]);
        // How React marks a part of the page that failed on the server.
        expect(await answer.text()).not.toContain('data-dgst');
        continue;
      }
      // A form must send back exactly what it was given.
      await open(page, server.url + address);
      await button(page, 'Review changes').click();
      await expect(page.getByRole('dialog')).toContainText('Nothing has changed');
    }
  }
});

test("every admin page is accessible, and refuses an organization's own admin", async ({
  page,
  demo,
}) => {
  const { catalog } = (await demo.service.get(CATALOG)).body;
  const org = await customer(demo, 'Own Admin Synthetic');
  const own = demo.as(org.sessions.admin);
  const pages = adminPages({ catalog, organizationId: 'org_demo_cancelling' });
  expect(pages.length).toBeGreaterThan(15);

  await signInAsAdmin(page, demo);
  for (const address of pages) {
    const refused = await own.get(address);
    expect([address, refused.status]).toEqual([address, 404]);
    // Next renders a page beside its layout, so a page that did not check would leak into this.
    expect(refused.body).not.toMatch(
      /Demo Co|Pay as you go|llm_tokens|gpu_acceleration|No failed jobs|catalog\.json/,
    );
    expect((await demo.anonymous.get(address)).headers.get('location')).toMatch(/sign-in/);

    if (address.endsWith('/new')) continue;
    expect((await page.goto(demo.url + address)).status()).toBe(200);
    await expectAccessible(page);
  }
});
