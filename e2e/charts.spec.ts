import { expect, test } from './support/fixtures';
import { openOrganization, signIn } from './support/organization';
import { chartRows, openPage, statOf } from './support/page';

test('browser timezone: days are UTC days everywhere, and the bars sum to the headline', async ({
  page,
  browser,
  ownServer,
}) => {
  const server = await ownServer();
  await server.freezeClockAt('2026-04-02T12:00:00Z');
  const org = await openOrganization(page, server, { plan: 'pro' });
  // Each lies on another day in London or in Los Angeles.
  await org.track('fcu', 1000, { timestamp: '2026-03-31T23:30:00Z' });
  await org.track('fcu', 5, { timestamp: '2026-04-01T00:30:00Z' });
  await org.track('fcu', 7, { timestamp: '2026-04-01T23:30:00Z' });
  await org.track('fcu', 30, { timestamp: '2026-04-02T01:00:00Z' });

  for (const timezoneId of ['Europe/London', 'America/Los_Angeles']) {
    const local = await browser.newPage({ timezoneId });
    await signIn(local, server, org.sessions.admin);
    await openPage(local, `${server.url}/dashboard/usage`);
    const chart = local.getByRole('figure', { name: 'Compute by day' });
    await expect(chart.locator('.recharts-xAxis-tick-labels text')).toHaveText(['Apr 1', 'Apr 2']);
    expect(await chartRows(local, 'Compute by day')).toEqual([
      ['Apr 1', '12'],
      ['Apr 2', '30'],
    ]);
    await expect(statOf(local, 'Used this month').getByRole('definition').first()).toHaveText('42');
    await local.close();
  }
});

test('chart clipping: every axis label is whole and apart at 375 px, from 0 to 2.5 billion', async ({
  page,
  demo,
}) => {
  const org = await openOrganization(page, demo, { plan: 'payg' });
  await org.track('transactions', 2_500_000_000);
  await page.setViewportSize({ width: 375, height: 800 });
  await openPage(page, `${demo.url}/dashboard/usage?meter=transactions`);

  const charts = page.locator('figure svg.recharts-surface');
  await expect(charts).toHaveCount(3);
  const figure = page.getByRole('figure').first();
  await figure.getByText('Show as a table').click();
  await figure.getByRole('cell').last().scrollIntoViewIfNeeded();
  await figure
    .getByRole('group')
    .last()
    .evaluate((box) => box.scrollIntoView({ block: 'center' }));
  await expect(figure.getByRole('columnheader', { name: 'Date (UTC)' })).toBeInViewport();
  for (const chart of await charts.all()) {
    await expect(chart.locator('.recharts-yAxis-tick-labels text').last()).toHaveText(/^[\d.]+B$/);
    const faults = await chart.evaluate((svg) => {
      const frame = svg.getBoundingClientRect();
      const labels = [...svg.querySelectorAll('text')].map((text) => ({
        text: text.textContent,
        box: text.getBoundingClientRect(),
      }));
      const inside = (box) =>
        box.left >= frame.left &&
        box.right <= frame.right &&
        box.top >= frame.top &&
        box.bottom <= frame.bottom;
      const touch = (a, b) =>
        a !== b && a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
      return labels
        .filter(({ box }) => !inside(box) || labels.some((other) => touch(box, other.box)))
        .map(({ text }) => text);
    });
    expect(faults).toEqual([]);
  }
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(375);
});

test('the meter, the month and the operation live in the address', async ({ page, demo }) => {
  const org = await openOrganization(page, demo, { plan: 'pro' });
  await org.track('llm_tokens', 700, { operation: 'chat' });
  await org.track('llm_tokens', 50, { operation: 'pdf_processing' });
  await openPage(page, `${demo.url}/dashboard/usage?meter=%00&month=never`);
  await page.getByRole('link', { name: /LLM tokens/ }).click();
  const daily = page.getByRole('region', { name: 'Usage by day' });
  await expect(daily).toContainText('750 tokens');
  await page.getByLabel('Operation', { exact: true }).selectOption('PDF processing');
  await expect(page).toHaveURL(/meter=llm_tokens&operation=pdf_processing/);
  await openPage(page, page.url());
  await expect(daily.getByText(/^50 tokens/)).toBeVisible();

  const download = page.waitForEvent('download');
  await page.getByRole('link', { name: 'Export CSV' }).click();
  expect(
    String(Buffer.concat(await (await (await download).createReadStream()).toArray())),
  ).toContain('pdf_processing');

  await page.getByLabel('Month', { exact: true }).selectOption({ index: 1 });
  await expect(daily).toContainText('No usage matches this operation');
});
