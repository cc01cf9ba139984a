import { once } from 'node:events';
import http from 'node:http';
import { text } from 'node:stream/consumers';
import { Webhook } from 'standardwebhooks';
import { expectAccessible } from './support/axe';
import { expect, test } from './support/fixtures';
import { openOrganization } from './support/organization';
import { openPage, region } from './support/page';

test('an endpoint is added, tested, replayed and deleted', async ({ page, demo }) => {
  const requests = [];
  const receiver = http.createServer(async (request, response) => {
    requests.push({ body: await text(request), headers: request.headers });
    response.writeHead(requests.length % 2 ? 500 : 200).end();
  });
  await once(receiver.listen(0, '127.0.0.1').unref(), 'listening');
  const address = `127.0.0.1:${receiver.address().port}/hook`;
  await openOrganization(page, demo, { plan: 'pro' });
  await openPage(page, `${demo.url}/dashboard/developers`);

  await page.getByRole('button', { name: 'Add endpoint' }).click();
  const dialog = page.getByRole('dialog');
  await dialog.getByLabel('limits_changed').uncheck();
  await dialog.getByLabel('subscription_updated').uncheck();
  await dialog.getByLabel('Endpoint URL').fill(`ftp://${address}`);
  await dialog.getByRole('button', { name: 'Add endpoint' }).click();
  await expect(dialog.getByRole('alert')).toHaveText('Must start with https://');
  await expectAccessible(page);
  await dialog.getByLabel('Endpoint URL').fill(`http://${address}`);
  await dialog.getByRole('button', { name: 'Add endpoint' }).click();
  const secret = await dialog.getByText(/^whsec_/).textContent();
  await dialog.getByRole('button', { name: 'Done' }).click();

  await page.getByRole('button', { name: 'Send test' }).click();
  const delivery = region(page, 'Webhook deliveries')
    .getByRole('listitem')
    .filter({ hasText: 'Replay test' });
  await expect(delivery).toContainText(/Failed.*The endpoint answered 500/);
  await expect(delivery.getByText(`http://${address}`, { exact: true })).toBeVisible();
  const endpoints = region(page, 'Webhook endpoints');
  await expect(endpoints.getByRole('alert')).toHaveText('The endpoint answered 500.');
  await delivery.getByRole('button', { name: 'Replay' }).click();
  await expect(delivery).toContainText(/Delivered.*2 attempts/);
  expect(new Webhook(secret).verify(requests[1].body, requests[1].headers).type).toBe('test');
  await delivery.getByRole('button', { name: 'Replay' }).click();
  await expect(delivery).toContainText(/Delivered.*The latest replay failed.*answered 500/);
  await page.getByRole('button', { name: 'Send test' }).click();
  await expect(endpoints.getByText('Delivered. The endpoint answered 200.')).toBeVisible();
  await expectAccessible(page);

  await endpoints.getByRole('button', { name: 'Delete' }).click();
  await page.getByRole('button', { name: 'Delete endpoint' }).click();
  await expect(page.getByText('No endpoints yet')).toBeVisible();
  receiver.close();
});
