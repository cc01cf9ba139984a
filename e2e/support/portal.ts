import { randomUUID } from 'node:crypto';
import { expect, signIn } from './fixtures';

/** Makes a sandbox organization and signs the browser in as its admin. */
export async function openOrganization(page, server, fields = {}) {
  const { body } = await server.service.post('/api/sandbox/organizations', {
    name: 'Synthetic Co',
    ...fields,
  });
  await signIn(page, server, body.sessions.admin);
  const track = async (meter, quantity, more?) => {
    const event = {
      id: randomUUID(),
      organization_id: body.organization_id,
      meter,
      quantity,
      ...more,
    };
    return server.service.post('/api/v1/billing/events', event);
  };
  return { ...body, track, api: server.as(body.keys.account_admin) };
}

export async function becomePersona(page, server, persona) {
  await expect(
    await page.request.post(`${server.url}/api/sandbox/session`, { data: { persona } }),
  ).toBeOK();
}

/** Opens a page and waits until its panels have arrived and React has taken it over. */
export async function openPage(page, url) {
  const response = await page.goto(url);
  await page.waitForFunction(() =>
    [...document.querySelectorAll('main, main :is(button, input, figure)')].every((element) =>
      Object.keys(element).some((key) => key.startsWith('__reactFiber')),
    ),
  );
  await expect(page.getByRole('status', { name: 'Loading' })).toHaveCount(0);
  return response;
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

const PORTAL = ['', '/usage', '/budget', '/plan', '/invoices', '/developers', '/activity'];

/** A panel that throws leaves the status at 200, and an error row in the page's data. */
export async function expectPagesToRender(session, more = []) {
  for (const path of ['/pricing', ...PORTAL.map((page) => `/dashboard${page}`), ...more]) {
    const { status, body } = await session.get(path);
    expect(status, path).toBe(200);
    expect(body.match(/:E\{\\"digest|\bNaN\b|>undefined|Invalid Date/g), path).toBeNull();
  }
}
