import { expect } from './fixtures';

/** Opens a page and waits until its panels have arrived and React has taken it over. */
export async function openPage(page, url) {
  const response = await page.goto(url);
  await pageIsReady(page);
  return response;
}

/** What is typed or clicked before this is lost. */
export async function pageIsReady(page) {
  await page.waitForLoadState();
  await page.waitForFunction(() =>
    [...document.querySelectorAll('main, main :is(button, input, figure)')].every((element) =>
      Object.keys(element).some((key) => key.startsWith('__reactFiber')),
    ),
  );
  await expect(page.getByRole('status', { name: 'Loading' })).toHaveCount(0);
}

/** The rows of the table behind a chart, as text. */
export async function chartRows(page, name) {
  const chart = page.getByRole('figure', { name });
  await expect(chart.locator('svg.recharts-surface')).toBeVisible();
  await chart.getByText('Show as a table').click();
  return chart
    .locator('tbody tr')
    .evaluateAll((rows) => rows.map((row) => [...row.cells].map((cell) => cell.textContent)));
}

export function statOf(page, label) {
  return page
    .locator('dl', { has: page.getByRole('term').getByText(label, { exact: true }) })
    .first();
}

export const region = (scope, name) => scope.getByRole('region', { name, exact: true });
export const row = (scope, text) => scope.getByRole('row').filter({ hasText: text });
export const button = (scope, name) => scope.getByRole('button', { name, exact: true });
export const field = (scope, label) => scope.getByLabel(label, { exact: true });

/** On one of the Stripe simulator's card forms. */
export async function payWith(page, card, submit = /^Pay /) {
  await page.getByRole('radio', { name: card }).check();
  await page.getByRole('button', { name: submit }).click();
}

/** Saves an edit of the catalog, whose review must hold the expected texts. */
export async function reviewAndSave(page, ...expected) {
  await button(page, 'Review changes').click();
  for (const text of expected) await expect(page.getByRole('dialog')).toContainText(text);
  await button(page, 'Save changes').click();
  await expect(page.getByRole('dialog')).toHaveCount(0);
}
