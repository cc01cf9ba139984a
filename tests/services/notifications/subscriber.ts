import { expect } from 'vitest';
import { advance, startReceiver } from './support';

export const WEBHOOKS = '/api/v1/webhooks';

/** An organization with one endpoint, and the receiver behind it. */
export async function subscriber(app, { answer, plan = 'payg', ...fields } = {}) {
  const org = await app.createOrganization({ plan });
  await app.waitUntilIdle();
  const receiver = await startReceiver(answer);
  const { body: endpoint } = await org.account_admin.post(WEBHOOKS, {
    url: receiver.url,
    ...fields,
  });
  const log = async (query = '') =>
    (await org.account_admin.get(`${WEBHOOKS}/deliveries${query}`)).body.deliveries;
  return { org, receiver, endpoint, log };
}

/** Returns once everything that is due has been sent and answered. */
export async function settle(app, seconds = 0) {
  await advance(app, seconds);
  const due = { where: { nextAttemptAt: { lte: app.ctx.clock.now() } } };
  await expect.poll(() => app.ctx.db.webhookDelivery.count(due)).toBe(0);
}
