import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from './support/fixtures';

test('the command line exports a catalog, and applies it only once told to', async ({
  ownServer,
}) => {
  const server = await ownServer();
  const run = (...args) => server.run('catalog', ...args);
  const stored = async () => (await server.service.get('/api/v1/admin/catalog')).body;
  const organization = { id: 'org_cli', name: 'Synthetic' };
  await server.service.post('/api/v1/admin/organizations', organization);
  await server.service.post('/api/v1/billing/events', {
    id: 'e',
    organization_id: 'org_cli',
    meter: 'fcu',
    quantity: 700,
  });

  const file = path.join(server.folder, 'catalog.json');
  expect((await run('export', 'catalog.json')).code).toBe(0);
  const { exported_from, ...catalog } = JSON.parse(fs.readFileSync(file, 'utf8'));
  expect(catalog).toEqual((await stored()).catalog);
  catalog.plans[0].allowances.fcu.limit = 500;
  // As PowerShell's redirection saves it.
  fs.writeFileSync(file, `\ufeff${JSON.stringify({ exported_from, ...catalog })}`, 'utf16le');

  const unconfirmed = await run('apply', 'catalog.json');
  expect(unconfirmed.output).toContain('Free · Compute · Limit: 10,000 → 500');
  expect(unconfirmed.output).toContain('"Synthetic" (org_cli): fcu 700 of 500');
  expect(unconfirmed.output).toContain('Add --yes');
  expect([unconfirmed.code, (await stored()).version]).toEqual([1, 1]);

  expect((await run('apply', 'catalog.json', '--yes')).code).toBe(0);
  expect(await stored()).toEqual({ version: 2, catalog });

  await server.service.post('/api/v1/admin/catalog/features?version=2', {
    key: 'sso',
    name: 'SSO',
  });
  const again = await run('apply', 'catalog.json', '--yes');
  expect(again.output).toContain('Kept: SSO: added as a new feature, by "The operator\'s backend"');
  expect((await stored()).version).toBe(3);
  await run('apply', 'catalog.json', '--yes', '--overwrite', 'all');
  expect(await stored()).toEqual({ version: 4, catalog });
});
