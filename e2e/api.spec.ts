import { outcome } from '@/tests/support/http';
import { expectAccessible } from './support/axe';
import { expect, test } from './support/fixtures';
import { createOrganization } from './support/organization';
import { openPage } from './support/page';

test('the rewritten paths work on the production server', async ({ demo, request }) => {
  const { id, keys } = await createOrganization(demo, { plan: 'pro' });
  const send = async (method, path, data?) => {
    const headers = { authorization: `Bearer ${keys.billing}` };
    const response = await request.fetch(demo.url + path, {
      method,
      headers,
      data,
      maxRedirects: 0,
    });
    return { httpStatus: response.status(), ...(await response.json()) };
  };

  expect(await send('PUT', '/v1/billing/subscription', { plan: 'scale' })).toMatchObject({
    plan: 'scale',
    previous_plan: 'pro',
  });
  expect(await send('GET', '/v1/billing/invoices?limit=1&offset=1')).toMatchObject({
    data: [{ amount: 4900 }],
    total: 2,
  });
  expect(await send('GET', `/platform/organizations/${id}/billing`)).toMatchObject({
    organization_id: id,
    plan: { code: 'scale' },
  });
  expect(await send('GET', '/platform/organizations/org_other/billing')).toMatchObject({
    httpStatus: 404,
    error: { code: 'not_found' },
  });

  // With no credentials: an answer from the route itself, and no redirect to sign-in.
  expect((await demo.anonymous.get('/billing/plans/public')).body[0].id).toBe('plan_free');
  expect((await demo.anonymous.get('/v1/billing/usage')).status).toBe(401);
  const unsigned = await demo.anonymous.post('/billing/webhooks/stripe', {});
  expect(unsigned.body.error.code).toBe('invalid_signature');
});

test('an address that is no route gets an error in JSON', async ({ demo }) => {
  const answers = await Promise.all([
    demo.anonymous.get('/api/v1/billing/meter'),
    demo.service.post('/api/v2/events', {}),
    demo.anonymous.delete('/v1/billing/nothing'),
  ]);
  expect(answers.map(outcome)).toEqual(Array(3).fill('404 NOT_FOUND'));
  expect((await demo.service.get('/api/v1/billing/events/batch')).status).toBe(405);
});

test('the API reference shows every route of the document, core first', async ({ demo, page }) => {
  const { tags, paths } = (await demo.anonymous.get('/api/openapi.json')).body;
  const operations = Object.values(paths).flatMap(Object.values);
  const hosts = new Set();
  page.on('request', (request) => hosts.add(new URL(request.url()).origin));
  await openPage(page, `${demo.url}/docs/api`);
  const families = page.getByRole('navigation', { name: 'API families' });
  await expect(families.getByRole('link').first()).toHaveText('Core');

  await page
    .getByRole('navigation', { name: 'Routes' })
    .getByRole('link', { name: 'POST Report usage', exact: true })
    .click();
  const card = page.locator('#postApiV1BillingEvents');
  await expect(card).toBeInViewport();
  await expect(card).toContainText(`curl -X POST '${demo.url}/api/v1/billing/events'`);
  await card.getByText('Errors').click();
  await expect(card.getByText('BUDGET_HARD_CAP_HIT')).toBeVisible();

  for (const tag of tags.toReversed()) {
    await families.getByRole('link', { name: tag['x-displayName'] }).click();
    const own = operations.filter((operation) => operation.tags.includes(tag.name));
    await expect(page.locator(own.map(({ operationId }) => `#${operationId}`).join())).toHaveCount(
      own.length,
    );
    if (tag.name === 'account') await expectAccessible(page);
  }
  expect([...hosts]).toEqual([demo.url]);
});

test('the metering routes answer alike with and without the router, also after an unread body', async ({
  demo,
}) => {
  const api = demo.as((await createOrganization(demo)).keys.ingest);
  const huge = JSON.stringify({ id: 'x'.repeat(3 * 2 ** 20) });
  // With a query, the request goes through Next.
  for (const route of ['/api/v1/billing/events', '/api/v1/billing/events?routed']) {
    expect((await demo.anonymous.post(route, huge)).body.error.code).toBe('UNAUTHENTICATED');
    expect((await api.post(route, huge)).body.error.code).toBe('PAYLOAD_TOO_LARGE');
    const streamed = await fetch(demo.url + route, {
      method: 'POST',
      headers: { authorization: `Bearer ${api.token}` },
      body: new Blob([huge]).stream(),
      duplex: 'half',
    });
    expect((await streamed.json()).error.code).toBe('PAYLOAD_TOO_LARGE');
    const accepted = await api.post(route, { id: route, meter: 'fcu', operation: 'matmul' });
    expect(accepted.body).toMatchObject({ status: 'accepted', units: 20 });
    expect(accepted.headers.get('x-request-id')).toMatch(/^[0-9a-f-]{36}$/);
  }
});
