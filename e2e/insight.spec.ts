import { expectAccessible } from './support/axe';
import { expect, test } from './support/fixtures';
import { openOrganization } from './support/organization';
import { openPage, region, row } from './support/page';

test.describe('far from UTC', () => {
  test.use({ timezoneId: 'America/Los_Angeles' });

  test('six weeks of usage give reports, advice, a cap preview, a warning and its mail', async ({
    page,
    ownServer,
  }) => {
    const server = await ownServer();
    await server.freezeClockAt('2026-03-31T23:00:00Z');
    const org = await openOrganization(page, server, { plan: 'starter' });
    // 400K tokens a day, which is $4 once Starter's 500K are used.
    const use = async (month, days) => {
      const events = Array.from({ length: days }, (_, day) =>
        Object.entries({ chat: 300_000, pdf_processing: 100_000 }).map(([operation, quantity]) => {
          const timestamp = new Date(Date.UTC(2026, month - 1, day + 1, 2)).toISOString();
          return {
            id: timestamp + operation,
            organization_id: org.id,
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
    await server.freezeClockAt('2026-04-11T00:00:00Z');
    await use(4, 10);

    await test.step("the report and the operations' forecast", async () => {
      await openPage(page, `${server.url}/dashboard/usage?meter=llm_tokens`);
      const report = region(page, 'Report for April 2026');
      await expect(report).toContainText('Apr 1, 2026, 02:00 UTC');
      await expect(row(report, 'Chat')).toContainText(/3,000,000.*75%0%$/);
      await expect(row(region(page, 'Forecast by operation'), 'Chat')).toContainText('9,000,000');
      await page.getByText('Monthly reports').first().click();
      await region(page, 'History').getByRole('link', { name: 'March 2026' }).click();
      const march = region(page, 'Report for March 2026');
      await expect(row(march, 'Total').first()).toContainText(/12,400,000.*\$119\.00/);
    });

    await test.step('the cap is tried as it is typed', async () => {
      await openPage(page, `${server.url}/dashboard/budget`);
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
      await server.freezeClockAt('2026-04-11T00:00:01Z');
      await openPage(page, `${server.url}/dashboard/inbox`);
      await expect(
        page.getByRole('listitem').filter({ hasText: 'Spend is likely to reach the $100.00 cap' }),
      ).toContainText('around Apr 27, 2026');
      await expectAccessible(page);
      await page.getByRole('link', { name: `${server.url}/dashboard/budget` }).click();
      await expect(page.getByRole('list', { name: 'Current alerts' })).toContainText(
        'Spend is likely to reach the $100.00 cap',
      );
    });

    await test.step("one large event is not the stop, and the operator's limit is", async () => {
      const event = {
        id: 'large',
        organization_id: org.id,
        meter: 'llm_tokens',
        quantity: 12_000_000,
      };
      await server.service.post('/api/v1/billing/events', event);
      await openPage(page, `${server.url}/dashboard/budget`);
      await expect(region(page, 'Alerts')).toContainText(
        'One event was too large for the $100.00 cap',
      );
      await expect(region(page, 'Spend this month')).toContainText('Will reach the cap');
      await server.service.patch(`/api/v1/admin/organizations/${org.id}`, {
        spend_limit_cents: 3500,
      });
      await openPage(page, `${server.url}/dashboard`);
      await expect(page.getByText('You have reached your $35.00 spend limit.')).toBeVisible();
      await expect(region(page, 'Meters')).toContainText('Stopped by limit');
    });

    await test.step('advice names the cheapest plan', async () => {
      await openPage(page, `${server.url}/dashboard/plan`);
      const advice = region(page, 'Plan advice');
      // Starter: $9 + $119 and $9 + $115. Pay as you go: $124 and $120.
      await expect(row(advice, 'Starter')).toContainText(
        /Current.*\$128\.00.*\$124\.00.*\$252\.00/,
      );
      await expect(row(advice, 'Pay as you go')).toContainText(/Best fit.*\$244\.00/);
      await expect(advice).toContainText('You would give up: GPU acceleration.');
    });

    await test.step("March's bill opens to its operations and days", async () => {
      await openPage(page, `${server.url}/dashboard/invoices`);
      await page.getByRole('row').filter({ hasText: '$119.00' }).getByRole('link').first().click();
      await region(page, 'Lines')
        .locator('summary')
        .filter({ hasText: 'LLM tokens' })
        .first()
        .click();
      for (const by of ['operation', 'day']) {
        const table = page.getByRole('table', {
          name: `LLM tokens in March 2026, by ${by}`,
        });
        await expect(row(table, 'Total')).toContainText('$119.00');
      }
    });
  });
});
