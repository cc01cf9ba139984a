import { sql } from '@/tests/support/postgres';
import { expectAccessible } from './support/axe';
import { expect, test } from './support/fixtures';
import { becomePersona, openOrganization, signIn } from './support/organization';
import { openPage, region } from './support/page';

// The test takes `context`, since React logs the failure and the `page` fixture forbids that.
test('a panel whose data fails says so, leaves the page standing, and loads on a retry', async ({
  context,
  ownServer,
}) => {
  const [server, page] = [await ownServer(), await context.newPage()];
  const org = await openOrganization(page, server, { plan: 'pro' });
  await org.track('fcu', 1, { id: 'still-listed' });
  await sql(server.databaseUrl, 'ALTER TABLE webhook_endpoints RENAME TO away');

  await openPage(page, `${server.url}/dashboard/developers`);
  const panel = region(page, 'Webhook endpoints');
  await expect(panel.getByRole('alert')).toContainText('This did not load');
  await expect(page.getByRole('main').getByRole('alert')).toHaveCount(1);
  await expect(region(page, 'API keys').getByRole('row', { name: /ingest/ })).toBeVisible();
  await expect(region(page, 'Recent events')).toContainText('still-listed');
  expect(await page.content()).not.toContain('webhook_endpoints');
  await expectAccessible(page);

  await sql(server.databaseUrl, 'ALTER TABLE away RENAME TO webhook_endpoints');
  await panel.getByRole('button', { name: 'Try again' }).press('Enter');
  await expect(panel).toContainText('No endpoints yet');
  await expect(page.getByRole('main').getByRole('alert')).toHaveCount(0);
});

test('the focus stays in the card when its row goes', async ({ page, demo }) => {
  await openOrganization(page, demo);
  await openPage(page, `${demo.url}/dashboard/developers`);
  await page.getByRole('button', { name: 'Revoke Sandbox ingest' }).press('Enter');
  await page.getByRole('button', { name: 'Revoke key' }).press('Enter');
  await expect(page.getByRole('button', { name: 'Revoke Sandbox ingest' })).toHaveCount(0);
  await expect(region(page, 'API keys')).toBeFocused();
});

test("a form's sticky buttons never cover the control that has the focus", async ({
  page,
  demo,
}) => {
  await becomePersona(page, demo, 'admin');
  await page.setViewportSize({ width: 375, height: 800 });
  await openPage(page, `${demo.url}/admin/meters/edit/fcu`);
  const covered = await page
    .locator('form section :is(input, select, button):enabled')
    .evaluateAll((controls) =>
      controls.map((control) => {
        // It starts behind the buttons, where a browser sees no need to scroll.
        scrollBy(0, control.getBoundingClientRect().bottom - innerHeight + 10);
        control.focus();
        const { x, y, width, height } = control.getBoundingClientRect();
        return !control
          .closest('section')
          .contains(document.elementFromPoint(x + width / 2, y + height / 2));
      }),
    );
  expect(new Set(covered)).toEqual(new Set([false]));
});

test("a viewer's phone menu lists only the pages open to them, and folds on Escape", async ({
  page,
  demo,
}) => {
  const org = await openOrganization(page, demo);
  await signIn(page, demo, org.sessions.member);
  await page.setViewportSize({ width: 375, height: 800 });
  await openPage(page, `${demo.url}/dashboard`);
  const menu = page.getByRole('button', { name: 'Menu' });
  const links = page.getByRole('navigation', { name: 'Main' }).getByRole('link');
  await menu.press('Enter');
  await expect(links).toHaveText(['Overview', 'Usage', 'Developers', 'Pricing', 'API reference']);
  await links.first().press('Escape');
  await expect(menu).toBeFocused();
  await expect(links).toHaveCount(0);
});
