import { editItem } from '@/tests/support/admin';
import { expectAccessible } from './support/axe';
import { expect, test } from './support/fixtures';
import { openOrganization } from './support/organization';
import { openPage, region } from './support/page';

test('a subscription period with an interim invoice, and a void after its statement', async ({
  page,
  ownServer,
}) => {
  const server = await ownServer();
  const moveTo = (day) => server.freezeClockAt(`2026-${day}T00:00:00Z`);
  const open = (path) => openPage(page, `${server.url}${path}`);
  const terms = { usage_period: 'subscription', invoice_threshold_cents: 1000 };
  await editItem(server, 'plans/pro', terms);
  await moveTo('04-10');
  const org = await openOrganization(page, server, { plan: 'pro' });
  await org.track('fcu', 26_000_000);
  await moveTo('04-20');
  await org.track('fcu', 2_000_000, { id: 'wrong' });

  await open('/dashboard');
  await expect(region(page, 'Renewal')).toContainText(/Renewal on May 10, 2026.*\$49\.00/);
  await expect(region(page, 'Usage invoice')).toContainText(
    /on May 11, 2026.*\$16\.00\s*Already invoiced.*-\$12\.00/,
  );
  await expect(region(page, 'Next bill')).toContainText(/So far\s*\$53\.00/);
  await open('/dashboard/invoices');
  await page.getByRole('link', { name: 'Interim usage, Apr 10 – May 10, 2026' }).click();
  await expect(region(page, 'Lines')).toContainText(/so you pay it once.*\$12\.00/);

  await moveTo('05-12');
  const request = { organization_id: org.id, reason: 'Sent in error' };
  await server.service.post('/api/v1/billing/events/wrong/void', request);
  await open('/dashboard');
  await expect(region(page, 'Usage invoice')).toContainText(/was voided.*-\$4\.00/);
  await expect(region(page, 'Next bill')).toContainText(/So far\s*\$49\.00/);
  await open('/dashboard/invoices');
  await expect(region(page, 'Usage statements')).toContainText(/-\$12\.00\s*Total\s*\$4\.00/);
  await region(page, 'Usage statements')
    .getByText(/8,000,000 billed/)
    .click();
  await expect(region(page, 'Usage statements')).toContainText('these figures come to $12.00');
  await expectAccessible(page);
});
