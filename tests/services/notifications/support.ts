import { once } from 'node:events';
import http from 'node:http';
import { text } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';
import { publishNotice } from '@/lib/services/accounts/notices/publish-notice';

/** A webhook receiver on loopback for the running test. Replace `answer` to change what it does. */
export async function startReceiver(answer = (response) => response.end()) {
  const receiver = {
    answer,
    requests: [],
    types: () => receiver.requests.map(({ event }) => event.type),
  };
  const server = http.createServer(async (request, response) => {
    const body = await text(request);
    receiver.requests.push({ headers: request.headers, body, event: JSON.parse(body) });
    receiver.answer(response);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  const { port } = server.address();
  return Object.assign(receiver, { port, url: `http://127.0.0.1:${port}/hook` });
}

export const INVOICE = {
  invoice_id: 'inv_synthetic',
  amount_usd_cents: 4900,
  status: 'open',
  period: '2026-04',
  stripe_invoice_url: null,
};

export function publish({ ctx }, organizationId, type, data = INVOICE) {
  return publishNotice(ctx, ctx.db, { type, organizationId, data });
}

export async function organizationWithMail(app, options?) {
  const org = await app.createOrganization(options);
  await app.ctx.db.organization.update({
    where: { id: org.id },
    data: { billingEmail: 'billing@example.com' },
  });
  return org;
}

/** Moves the clock ahead and runs what has come due. */
export function advance(app, seconds) {
  return app.moveClock(app.ctx.clock.now().getTime() + seconds * 1000);
}
