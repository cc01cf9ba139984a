import fs from 'node:fs';
import path from 'node:path';
import { PROJECT_ROOT } from '@/tests/support/postgres';
import { expect, test } from './support/fixtures';
import { becomePersona, createOrganization } from './support/organization';
import { button, field, openPage, reviewAndSave } from './support/page';
import { adminPages, expectPortalToRender, expectToRender } from './support/routes';

const OTHER_PRESETS = ['chat', 'pipeline', 'industrial', 'teams'];

test('each preset applies from its file, and every admin page works with it', async ({
  page,
  ownServer,
}) => {
  test.slow();
  const server = await ownServer();
  const organizationId = 'idp|42@tenant';
  await server.service.post('/api/v1/admin/organizations', {
    id: organizationId,
    name: 'Synthetic',
  });
  const systemAdmin = await becomePersona(page, server, 'admin');

  for (const preset of [...OTHER_PRESETS, 'compute']) {
    const file = path.join(PROJECT_ROOT, `prisma/presets/${preset}.json`);
    await openPage(page, `${server.url}/admin/catalog`);
    await field(page, 'Catalog file').setInputFiles(file);
    await reviewAndSave(page, 'added as a new meter');
    const { catalog } = (await server.service.get('/api/v1/admin/catalog')).body;
    const wanted = JSON.parse(fs.readFileSync(file, 'utf8'));
    expect(catalog.plans).toMatchObject(wanted.plans);

    const pages = adminPages({ catalog, organizationId });
    await expectToRender(systemAdmin, pages);
    // A form must send back exactly what it was given.
    for (const address of pages.filter((each) => each.includes('/edit/'))) {
      await openPage(page, server.url + address);
      await button(page, 'Review changes').click();
      await expect(page.getByRole('dialog')).toContainText('Nothing has changed');
    }
  }
});

for (const preset of OTHER_PRESETS) {
  test(`the portal renders with the ${preset} catalog, before and after usage`, async ({
    ownServer,
  }) => {
    const server = await ownServer({ HEADROOM_CATALOG: preset });
    const org = await createOrganization(server);
    await expectPortalToRender(server.as(org.sessions.member));
    const { meters } = (await org.api.get('/api/v1/billing/meters')).body;
    for (const { key } of meters) await org.track(key, 1);
    const meterPages = meters.map(({ key }) => `/dashboard/usage?meter=${key}`);
    await expectPortalToRender(org.admin, meterPages);
  });
}
