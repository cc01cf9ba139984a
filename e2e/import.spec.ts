import fs from 'node:fs';
import path from 'node:path';
import iconv from 'iconv-lite';
import { expectAccessible } from './support/axe';
import { expect, test } from './support/fixtures';
import { createOrganization, openOrganization } from './support/organization';
import { button, openPage, row } from './support/page';

async function newCustomer(server) {
  const org = await createOrganization(server);
  const exported = async (month) => {
    const csv = await server.as(org.keys.viewer).get(`/api/v1/billing/export?month=${month}`);
    return csv.body
      .trim()
      .split('\r\n')
      .slice(1)
      .map((row) => row.split(',').slice(1, 5).join());
  };
  return { ...org, exported };
}

async function openImportPage(page, demo) {
  await openPage(page, `${demo.url}/admin/import`);
  await page.getByRole('button', { name: /system admin/i }).click();
  await expect(page.getByRole('heading', { name: 'Import usage' })).toBeVisible();
  await openPage(page, page.url());
}

test('an admin settles an ambiguous file, previews it and imports it once', async ({
  demo,
  page,
}) => {
  const customer = await newCustomer(demo);
  await openImportPage(page, demo);

  const text =
    'Usage report\r\n\r\nTimestamp;Tokens\r\n03/04/2024 10:00;1.200\r\n05/04/2024;34\r\n';
  const file = path.join(demo.folder, 'tokens.csv');
  fs.writeFileSync(file, iconv.encode(`${text}06/04/2024;many\r\n`, 'utf-16'));
  await page.getByLabel('Organization id').fill(customer.id);
  await page.getByLabel('Meter', { exact: true }).selectOption('llm_tokens');
  await page.getByLabel('Quantity columns').fill('Tokens');
  await page.getByLabel('Import past months as history').check();
  await page.getByLabel('CSV file').setInputFiles(file);
  await expect(
    page.getByRole('row', { name: /Line 4, .* is ambiguous; set “Date order” to “Day first”/ }),
  ).toBeVisible();

  await page.getByLabel('Date order').selectOption('dmy');
  await page.getByRole('button', { name: 'Preview' }).click();
  await expect(page.getByRole('row', { name: /Line 6, .* is not a number/ })).toBeVisible();

  fs.writeFileSync(file, iconv.encode(text, 'utf-16'));
  fs.utimesSync(file, 0, 1_700_000_000);
  const chooser = page.waitForEvent('filechooser');
  await page.getByRole('button', { name: 'Preview' }).click();
  await expect(page.getByText('The file has changed since you chose it.')).toBeVisible();
  await (await chooser).setFiles(file);
  await expect(page.getByRole('region', { name: 'Preview' })).toBeVisible();
  const previewAndImport = async () => {
    await page.getByRole('button', { name: 'Preview' }).click();
    await expect(
      page.getByRole('row', { name: /April 2024 .* never billed 2 1,234/ }),
    ).toBeVisible();
    await page.getByRole('button', { name: 'Import 2 rows' }).click();
  };
  const result = page.getByRole('region', { name: 'Result', exact: true });
  await previewAndImport();
  await expect(result).toContainText('Accepted2Already stored0');
  await previewAndImport();
  await expect(result).toContainText('Accepted0Already stored2');
  await expectAccessible(page);
  expect(await customer.exported('2024-04')).toEqual([
    '2024-04-03T10:00:00.000Z,llm_tokens,,1200',
    '2024-04-05T00:00:00.000Z,llm_tokens,,34',
  ]);
});

test('an admin is told what an import charges, and undoes it', async ({ demo, page }) => {
  const customer = await createOrganization(demo, { plan: 'payg' });
  const charged = async () => {
    const { meters } = (await demo.as(customer.keys.viewer).get('/api/v1/billing/meters')).body;
    return meters.find(({ key }) => key === 'llm_tokens').charge_usd;
  };
  await openImportPage(page, demo);
  const name = `${customer.id}.csv`;
  const text = 'timestamp,quantity,product\n2026-02-03,900000,chat\n2026-04-02,250000,search\n';
  await page.getByLabel('Organization id').fill(customer.id);
  await page.getByLabel('Meter', { exact: true }).selectOption('llm_tokens');
  await page.getByLabel('Import past months as history').check();
  await page
    .getByLabel('CSV file')
    .setInputFiles({ name, mimeType: 'text/csv', buffer: Buffer.from(text) });
  await expect(page.getByText('The column product has several values')).toBeVisible();
  await button(page, 'Import 2 rows').click();
  await button(page, 'Import and charge $2.50').click();
  await expect(row(page, name)).toContainText('2 accepted, for $2.50');
  expect(await charged()).toBe(2.5);

  await button(row(page, name), 'Undo this import').click();
  await expect(page.getByRole('dialog')).toContainText('Charges fall by $2.50');
  await page.getByLabel('Reason').fill('Billed by the old system');
  await button(page, 'Void 2 events').click();
  await expect(row(page, name)).toContainText('Undone');
  expect(await charged()).toBe(0);
});

test("the import page refuses an organization's own admin", async ({ demo, page }) => {
  await openOrganization(page, demo);
  await openPage(page, `${demo.url}/admin/import`);
  await expect(page.getByRole('main')).toBeVisible();
  await expect(page.getByLabel('CSV file')).toHaveCount(0);
});

test('the command imports a file, and its exit code tells what happened', async ({ demo }) => {
  const customer = await newCustomer(demo);
  const file = path.join(demo.folder, 'usage.csv');
  fs.writeFileSync(file, 'timestamp,in,out\n03/04/2024,5,6\n');
  const run = async (flags) => {
    const shared = `--organization-id ${customer.id} --meter fcu --quantity-column in --quantity-column out`;
    const { code, output } = await demo.run('import', file, ...`${shared} ${flags}`.split(' '));
    return [code, output];
  };
  expect(await run('--history')).toEqual([1, expect.stringContaining('set --date-order=dmy for')]);
  expect(await run('--date-order=mdy')).toEqual([2, expect.stringContaining('PERIOD_FINALIZED')]);
  expect(await run('--date-order=mdy --history')).toEqual([
    0,
    expect.stringContaining('"accepted": 1'),
  ]);
  expect(await customer.exported('2024-03')).toEqual(['2024-03-04T00:00:00.000Z,fcu,,11']);
});
