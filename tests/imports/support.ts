export const IMPORTS = '/api/v1/billing/imports';

/** Options are an object, or pairs when a name repeats. */
export function upload(client, file, options = {}, path = IMPORTS, headers = {}) {
  const address = `${path}?${new URLSearchParams(options)}`;
  return client.post(address, file, { 'content-type': 'text/csv', ...headers });
}

export function counts({ body }) {
  return body.error?.message ?? [body.accepted, body.duplicate, body.refused];
}

export function ledger(app, org) {
  return app.ctx.db.usageEvent.findMany({
    where: { organizationId: org.id },
    orderBy: [{ occurredAt: 'asc' }, { sequence: 'asc' }],
  });
}

export const lines = (...rows) => `${rows.join('\n')}\n`;
