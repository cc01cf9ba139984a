import { once } from 'node:events';
import http from 'node:http';
import { text } from 'node:stream/consumers';
import { Webhook } from 'standardwebhooks';
import { expectAccessible } from './support/axe';
import { expect, signIn, test } from './support/fixtures';

async function signUp(page, server, plan) {
  const { body } = await server.service.post('/api/sandbox/organizations', {
    name: 'Synthetic Co',
    plan,
  });
  await signIn(page, server, body.sessions.admin);
  return body;
}

// The sandbox clock only moves forward.
const YEAR = new Date().getUTCFullYear() + 1;

const region = (page, name) => page.getByRole('region', { name, exact: true });
const row = (scope, name) => scope.getByRole('row').filter({ hasText: name });

test.describe('far from UTC', () => {
  test.use({ timezoneId: 'America/Los_Angeles' });

  test('six weeks of usage give reports, advice, a cap preview, a warning and its mail', async ({
    page,
    ownServer,
  }) => {
    const server = await ownServer();
    const setClock = async (now) =>
      expect((await server.service.post('/api/sandbox/clock', { now, frozen: true })).status).toBe(
        200,
      );
    await setClock(`${YEAR}-03-31T23:00:00Z`);
    const { organization_id } = await signUp(page, server, 'starter');
    // 400K tokens a day, which is $4 once Starter's 500K are used.
    const use = async (month, days) => {
      const events = Array.from({ length: days }, (_, day) =>
        Object.entries({ chat: 300_000, pdf_processing: 100_000 }).map(([operation, quantity]) => {
          const timestamp = new Date(Date.UTC(YEAR, month - 1, day + 1, 2)).toISOString();
          return {
            id: timestamp + operation,
            organization_id,
            meter: 'llm_tokens',
            operation,
            quantity,
            timestamp,
          };
        }),
      ).flat();
      const { body } = await server.service.post('/api/v1/billing/events/batch', { events });
      expect(body.accepted).toBe(2 * days);
    };
    await use(3, 31);
    await setClock(`${YEAR}-04-11T00:00:00Z`);
    await use(4, 10);

    await test.step("the report and the operations' forecast", async () => {
      await page.goto(`${server.url}/dashboard/usage?meter=llm_tokens`);
      const report = region(page, `Report for April ${YEAR}`);
      await expect(report).toContainText(`Apr 1, ${YEAR}, 02:00 UTC`);
      await expect(row(report, 'Chat')).toContainText(/3,000,000.*75%.*\+0%/);
      await expect(row(region(page, 'Forecast by operation'), 'Chat')).toContainText('9,000,000');
      await page.getByText('Monthly reports').first().click();
      await region(page, 'History')
        .getByRole('link', { name: `March ${YEAR}` })
        .click();
      await expect(region(page, `Report for March ${YEAR}`)).toContainText('12,400,000');
    });

    await test.step('the cap is tried as it is typed', async () => {
      await page.goto(`${server.url}/dashboard/budget`);
      const preview = page.getByRole('status', { name: 'What this cap would do' });
      await page.getByLabel('Stop usage').check();
      await page.getByLabel('Monthly limit').fill('500');
      await expect(preview).toContainText(/Enough.*\$119\.00.*Enough.*\$115\.00/);
      // Spend is $4 a day less $5: $99 after 26 days.
      await page.getByLabel('Monthly limit').fill('100');
      await expect(preview).toContainText(/stopped billed usage on Mar 27, .*around Apr 27, /);
      await page.getByRole('button', { name: 'Save budget' }).click();
      await expect(page.getByRole('button', { name: 'Remove', exact: true })).toBeVisible();
    });

    await test.step('the early warning shows in the portal and the inbox', async () => {
      await setClock(`${YEAR}-04-11T00:00:01Z`);
      await page.goto(`${server.url}/dashboard/inbox`);
      await expect(
        page.getByRole('listitem').filter({ hasText: 'Spend is likely to reach the $100.00 cap' }),
      ).toContainText(`around Apr 27, ${YEAR}`);
      await expectAccessible(page);
      await page.getByRole('link', { name: `${server.url}/dashboard/budget` }).click();
      await expect(page.getByRole('list', { name: 'Current alerts' })).toContainText(
        'Spend is likely to reach the $100.00 cap',
      );
    });

    await test.step('advice names the cheapest plan', async () => {
      await page.goto(`${server.url}/dashboard/plan`);
      const advice = region(page, 'Plan advice');
      // Starter: $9 + $119 and $9 + $115. Pay as you go: $124 and $120.
      await expect(row(advice, 'Starter')).toContainText(
        /Current.*\$128\.00.*\$124\.00.*\$252\.00/,
      );
      await expect(row(advice, 'Pay as you go')).toContainText(/Best fit.*\$244\.00/);
      await expect(advice).toContainText('You would give up: GPU acceleration.');
    });

    await test.step("March's bill opens to its operations and days", async () => {
      await page.goto(`${server.url}/dashboard/invoices`);
      await page.getByRole('row').filter({ hasText: '$119.00' }).getByRole('link').first().click();
      await region(page, 'Lines')
        .locator('summary')
        .filter({ hasText: 'LLM tokens' })
        .first()
        .click();
      for (const by of ['operation', 'day']) {
        const table = page.getByRole('table', { name: `LLM tokens in March ${YEAR}, by ${by}` });
        await expect(row(table, 'Total')).toContainText('$119.00');
      }
    });
  });
});

test('an endpoint is added, tested, replayed and deleted', async ({ page, demo }) => {
  const requests = [];
  const receiver = http.createServer(async (request, response) => {
    requests.push({ body: await text(request), headers: request.headers });
    response.writeHead(requests.length === 1 ? 500 : 200).end();
  });
  await once(receiver.listen(0, '127.0.0.1').unref(), 'listening');
  const address = `127.0.0.1:${receiver.address().port}/hook`;
  await signUp(page, demo, 'pro');
  await page.goto(`${demo.url}/dashboard/developers`);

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
  await delivery.getByRole('button', { name: 'Replay' }).click();
  await expect(delivery).toContainText(/Delivered.*2 attempts/);
  expect(new Webhook(secret).verify(requests[1].body, requests[1].headers).type).toBe('test');
  await expectAccessible(page);

  await region(page, 'Webhook endpoints').getByRole('button', { name: 'Delete' }).click();
  await page.getByRole('button', { name: 'Delete endpoint' }).click();
  await expect(page.getByText('No endpoints yet')).toBeVisible();
  receiver.close();
});

test('the calculator finds the cheapest plan as amounts are typed', async ({ page, demo }) => {
  await page.goto(`${demo.url}/pricing`);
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
