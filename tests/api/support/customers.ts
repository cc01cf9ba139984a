import { randomUUID } from 'node:crypto';
import { expect } from 'vitest';

export const anyText = expect.any(String);
export const anyUrl = expect.stringMatching(/^https?:\/\//);

/** The body of a request that must succeed. */
export async function ok(pending) {
  const { status, body } = await pending;
  expect(status, JSON.stringify(body)).toBe(200);
  return body;
}

/** A sandbox organization: on a paid plan it has a real subscription and a good card. */
export async function createCustomer(app, fields?) {
  const request = { name: 'Synthetic Co', ...fields };
  const created = await ok(app.service.post('/api/sandbox/organizations', request));
  const id = created.organization_id;
  return {
    id,
    key: app.as(created.keys.account_admin),
    session: app.as(created.sessions.admin),
    /** Reports events with the service key, all of which must be accepted. */
    async track(...events) {
      const batch = events.map((event) => ({ id: randomUUID(), ...event }));
      const { results } = await ok(
        app.service.post('/api/v1/billing/events/batch', { organization_id: id, events: batch }),
      );
      expect(results.filter(({ status }) => status !== 'accepted')).toEqual([]);
    },
    setCard: (card) => ok(app.service.post(`/api/sandbox/organizations/${id}/card`, { card })),
  };
}

export async function payCheckout(app, sessionId) {
  await ok(app.service.post(`/api/sandbox/checkout/${sessionId}/pay`, { card: 'ok' }));
  await app.waitUntilIdle();
}
