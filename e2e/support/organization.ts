import { randomUUID } from 'node:crypto';
import { DEMO_COOKIE } from '@/lib/infra/sessions/demo';
import { outcome } from '@/tests/support/http';
import { expect } from './fixtures';

/** A sandbox organization, with API clients for its account admin's key and its admin's session. */
export async function createOrganization(server, fields = {}) {
  const created = await server.service.post('/api/sandbox/organizations', {
    name: 'Synthetic Co',
    ...fields,
  });
  expect(outcome(created)).toBe('200');
  const { organization_id: id, keys, sessions } = created.body;
  return {
    id,
    keys,
    sessions,
    api: server.as(keys.account_admin),
    admin: server.as(sessions.admin),
    track: (meter, quantity, more?) =>
      server.service.post('/api/v1/billing/events', {
        id: randomUUID(),
        organization_id: id,
        meter,
        quantity,
        ...more,
      }),
    setCard: (card) => server.service.post(`/api/sandbox/organizations/${id}/card`, { card }),
  };
}

/** On pay as you go, where 1,000 tokens cost one cent. */
export async function createCappedOrganization(server, capUsd) {
  const org = await createOrganization(server, { plan: 'payg' });
  await org.api.post('/api/v1/billing/budget', { monthly_cap_usd: capUsd, hard_cap: true });
  return org;
}

/** Makes an organization and signs the browser in as its admin. */
export async function openOrganization(page, server, fields?) {
  const org = await createOrganization(server, fields);
  await signIn(page, server, org.sessions.admin);
  return org;
}

export function signIn(page, server, token) {
  return page.context().addCookies([{ name: DEMO_COOKIE, value: token, url: server.url }]);
}

/** Signs the browser in, and gives an API client with the same session. */
export async function becomePersona(page, server, persona) {
  await expect(
    await page.request.post(`${server.url}/api/sandbox/session`, { data: { persona } }),
  ).toBeOK();
  const cookies = await page.context().cookies();
  return server.as(cookies.find(({ name }) => name === DEMO_COOKIE).value);
}
