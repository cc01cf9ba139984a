import { outcome } from '@/tests/support/http';
import { expectAccessible } from './support/axe';
import { expect, startOwnServer, test } from './support/fixtures';
import { becomePersona, createOrganization, signIn } from './support/organization';
import { button, field, openPage, region, reviewAndSave, row, statOf } from './support/page';
import { adminPages } from './support/routes';

const CATALOG = '/api/v1/admin/catalog';

// The edits of one test are none that the other looks at.
let server;
test.beforeAll(async ({ postgres }) => void (server = await startOwnServer(postgres)));
test.afterAll(() => server.stop());

test("an admin lowers Free's limit, sees who is affected, and lifts it for one", async ({
  page,
}) => {
  const heavy = await createOrganization(server, { name: 'Heavy <b>Synthetic</b>' });
  const other = await createOrganization(server, { name: 'Other Synthetic' });
  const light = await createOrganization(server, { name: 'Light Synthetic' });
  await Promise.all([heavy.track('fcu', 8000), other.track('fcu', 6000), light.track('fcu', 100)]);
  const useOne = async (org) => outcome(await org.track('fcu', 1));
  await becomePersona(page, server, 'admin');

  await openPage(page, `${server.url}/admin/plans`);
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
  await expect(dialog.getByRole('link', { name: /Heavy/ })).toHaveAttribute(
    'href',
    `/admin/organizations/${heavy.id}`,
  );
  await expectAccessible(page);
  expect(await useOne(heavy)).toBe('200');
  await button(dialog, 'Save changes').click();
  await expect(page).toHaveURL(/\/admin\/plans$/);
  await expect(page.getByRole('row', { name: /^Free/ })).toContainText('5,000');
  expect(await useOne(heavy)).toBe('402 PLAN_QUOTA_EXCEEDED');

  await page.getByRole('link', { name: 'Organizations' }).click();
  await expect(page).toHaveURL(/organizations$/);
  await page.getByRole('searchbox').fill('heavy');
  await page.keyboard.press('Enter');
  await expect(page.getByRole('row')).toHaveCount(2);
  await page.getByRole('link', { name: /Heavy/ }).click();
  await button(page, 'Override Compute').click();
  await field(dialog, 'Limit').fill('20000');
  const override = `/api/v1/admin/organizations/${heavy.id}/allowances/fcu`;
  await server.service.put(override, { limit: 9000, per_hour: 500 });
  await button(dialog, 'Save override').click();
  await expect(dialog).toContainText('Limit is now 9,000, and yours is 20,000.');
  await expect(field(dialog, 'Limit')).toHaveValue('20000');
  await expectAccessible(page);
  await button(dialog, 'Save override').click();
  await expect(page.getByRole('row', { name: /^Compute/ })).toContainText('8,001 of 20,000');
  expect((await server.service.send('PATCH', override, {})).body.allowances.fcu).toEqual({
    limit: 20_000,
    per_hour: 500,
  });
  expect([await useOne(heavy), await useOne(other)]).toEqual(['200', '402 PLAN_QUOTA_EXCEEDED']);

  await page.getByRole('link', { name: 'Audit log' }).click();
  await expect(page).toHaveURL(/\/admin\/audit$/);
  const entries = page.locator('main ol > li');
  await expect(entries.nth(0)).toContainText(
    /Overrides changed.*Heavy.*\(admin\).*Compute · Limit: 9,000 → 20,000/,
  );
  await expect(entries.nth(2)).toContainText(
    /Catalog changed.*Free · Compute · Limit: 10,000 → 5,000/,
  );

  await signIn(page, server, heavy.sessions.admin);
  await openPage(page, `${server.url}/dashboard/activity`);
  await expect(entries.nth(0)).toContainText(
    /Overrides changed.*A system admin.*Compute · Limit: 9,000 → 20,000/,
  );
  await expect(page.getByRole('main')).not.toContainText('Catalog changed');
  await expectAccessible(page);
});

test('an admin builds a meter and a plan, and is stopped from overwriting or corrupting', async ({
  page,
}) => {
  const org = await createOrganization(server, { name: 'Synthetic' });
  await org.track('fcu', 1);
  await becomePersona(page, server, 'admin');

  await openPage(page, `${server.url}/admin/meters/new`);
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

  await openPage(page, `${server.url}/admin/plans/new`);
  await field(page, 'Name').fill('Studio');
  await field(page, 'Key').fill('pro');
  await field(page, 'Monthly price').fill('17.99');
  const renders = page.getByRole('group', { name: 'Renders' });
  await field(renders, 'Limit').fill('');
  await expect(field(page, 'Spend limit')).toHaveCount(0);
  await field(renders, 'Past the limit').selectOption('bill');
  await field(page, 'Spend limit').fill('1,000,000');
  await button(page, 'Review changes').click();
  await expect(field(page, 'Spend limit')).toHaveAccessibleDescription(
    'Must be at most $999,999.99',
  );
  await field(page, 'Spend limit').fill('250');
  await button(page, 'Review changes').click();
  await expect(field(page, 'Key')).toHaveAccessibleDescription(/exists already/);
  await field(page, 'Key').fill('studio');
  await reviewAndSave(
    page,
    'Studio: added as a new plan',
    'Monthly price: $17.99',
    'Renders is unlimited on Studio',
    'Studio sets no limit for Compute',
  );
  const { version, catalog } = (await server.service.get(CATALOG)).body;
  expect(catalog.meters.at(-2)).toMatchObject({
    rate_usd: 0.0005,
    operations: [{ key: 'hd', weight: 4 }],
  });
  expect(catalog.plans.at(-1)).toMatchObject({
    monthly_price_cents: 1799,
    spend_limit_cents: 25_000,
    allowance_change: 'prorated',
    allowances: { renders: { limit: null, policy: 'bill' } },
  });

  await openPage(page, `${server.url}/admin/meters/edit/fcu`);
  await field(page, 'Kind').selectOption('daily');
  await button(page, 'Review changes').click();
  await expect(page.getByRole('main')).toContainText('cannot change from monthly to daily');
  await field(page, 'Kind').selectOption('monthly');
  await server.service.post(`${CATALOG}/features?version=${version}`, { key: 'sso', name: 'SSO' });
  const theirs = { ...catalog.meters[0], unit: 'credits', count_failed: false };
  await server.service.put(`${CATALOG}/meters/fcu?based_on=${version}`, theirs);
  await field(page, 'Unit').fill('points');
  await button(page, 'Review changes').click();
  await expect(page.getByRole('dialog')).toContainText(
    /→ credits.*Yours: points.*The operator's backend/,
  );
  await expectAccessible(page);
  await field(page, 'Use mine where we both made a change').click();
  await expect(page.getByRole('group', { name: 'Changes', exact: true })).toHaveText(
    'Compute · Unit: credits → points',
  );
  await server.service.post(`${CATALOG}/features?based_on=${version}`, {
    key: 'scim',
    name: 'SCIM',
  });
  await button(page, 'Save changes').click();
  await expect(page).toHaveURL(/\/admin\/meters$/);
  expect((await server.service.get(CATALOG)).body.catalog.meters[0]).toEqual({
    ...theirs,
    unit: 'points',
  });

  await openPage(page, `${server.url}/admin/organizations/${org.id}`);
  await button(page, 'Assign a plan').click();
  await button(page, 'Assign plan').click();
  await expect(page.getByRole('region', { name: 'Plan and billing' })).toContainText('Enterprise');
  await button(page, 'Override SSO').click();
  await page.getByRole('dialog').getByLabel('Included').check();
  await field(page, 'Ends on').fill('2999-01-31');
  await button(page, 'Save override').click();
  await expect(page.getByRole('row', { name: /^SSO/ })).toContainText(/Until Jan 31, 2999.*Yes/);
  await button(page, 'Override SSO').click();
  await button(page, 'Remove override').click();
  await expect(page.getByRole('row', { name: /^SSO/ })).not.toContainText('Overridden');
  await button(page, 'Set limits').click();
  await field(page, 'Invoice threshold').fill('75');
  await button(page, 'Save limits').click();
  await expect(statOf(page, 'Invoice threshold')).toContainText('$75.00');
});

test('an admin finds a wrong event, voids it and a set of others, and sees what is still owed', async ({
  page,
}) => {
  const org = await createOrganization(server, { name: 'Mistaken Synthetic', plan: 'pro' });
  const twin = await createOrganization(server, { name: 'Twin Synthetic' });
  // Pro includes 20M, and bills $2 for each further million.
  await org.track('fcu', 15_000_000, { id: 'job/1' });
  await org.track('fcu', 15_000_000);
  await twin.track('fcu', 1, { id: 'job/1' });
  // It includes 2.5M tokens, and bills $10 a million. The cap leaves $1 for the last $3 of them.
  await org.track('llm_tokens', 2_500_000, { operation: 'chat' });
  await org.api.post('/api/v1/billing/budget', { monthly_cap_usd: 21, hard_cap: true });
  await org.track('llm_tokens', 300_000, { id: 'late', enforce: false });
  await becomePersona(page, server, 'admin');
  const dialog = page.getByRole('dialog');
  const voidFor = async (reason, result) => {
    await field(dialog, 'Reason').fill(reason);
    await button(dialog, 'Void 1 event').click();
    await expect(dialog).toContainText(result);
    await button(dialog, 'Done').click();
  };

  await openPage(page, `${server.url}/admin/organizations?sort=unbilled`);
  await expect(page.getByRole('row').nth(1)).toContainText(
    /Mistaken.*\$21\.00\$2\.00 waived\$21\.00/,
  );
  await page.getByRole('link', { name: 'Events', exact: true }).click();
  await field(page, 'Event id').fill('job/1');
  await page.keyboard.press('Enter');
  await expect(row(page, 'job/1')).toHaveCount(2);
  await button(row(page, 'Mistaken'), 'Void job/1').click();
  await expect(dialog).toContainText('1 event of 15,000,000 units. Charges would fall by $20.00.');
  await expectAccessible(page);
  await voidFor('Sent twice', 'Charges fell by $20.00.');
  await expect(row(page, 'Mistaken')).toContainText('VoidedSent twice');
  await expect(row(page, 'Twin')).not.toContainText('Voided');

  await page.getByRole('link', { name: 'Mistaken Synthetic' }).click();
  await expect(statOf(page, 'Unbilled')).toContainText('$1.00');
  await expect(statOf(page, 'Waived')).toContainText('$2.00');
  await expect(region(page, 'Recent changes')).toContainText(
    /Usage voided.*Event: job\/1.*Charges fell by: \$20\.00/,
  );
  await page.getByRole('link', { name: 'Its events' }).click();
  await field(page, 'Operation').fill('chat');
  await field(page, 'From (UTC)').fill('2026-03-31T00:00');
  await button(page, 'Make a dry run').click();
  await expect(dialog).toContainText('Charges would fall by $1.00.');
  await voidFor('A test run', 'Voided 1 event of 2,500,000 units.');

  const ambiguous = await server.run('void', '--event', 'job/1', '--dry-run');
  expect(ambiguous).toMatchObject({ code: 1, output: expect.stringContaining('--organization') });
  const filter = ['--organization', org.id, '--meter', 'llm_tokens', '--reason', 'Not theirs'];
  expect((await server.run('void', ...filter)).output).toMatch(
    /would void 1 event of 300,000 units[^]*Add --yes/,
  );
  expect((await server.run('void', ...filter, '--yes')).output).toContain('Voided 1 event');
  const { events } = (await server.service.get('/api/v1/admin/events?id=late')).body;
  expect(events).toMatchObject([{ charge: '1', waived: '2', void: { reason: 'Not theirs' } }]);
});

test("every admin page refuses an organization's own admin", async ({ demo }) => {
  const { catalog } = (await demo.service.get(CATALOG)).body;
  const org = await createOrganization(demo);
  const pages = adminPages({ catalog, organizationId: 'org_demo_cancelling' });
  expect(pages.length).toBeGreaterThan(15);

  for (const address of pages) {
    const refused = await org.admin.get(address);
    expect([address, refused.status]).toEqual([address, 404]);
    // Next renders a page beside its layout, so a page that did not check would leak into this.
    expect(refused.body).not.toMatch(
      /Demo Co|Pay as you go|llm_tokens|gpu_acceleration|No failed jobs|catalog\.json/,
    );
    expect((await demo.anonymous.get(address)).headers.get('location')).toMatch(/sign-in/);
  }
});
