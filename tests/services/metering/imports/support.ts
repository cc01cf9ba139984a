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

/** A new organization, with a way to import tokens for it and to read what was stored. */
export async function importer(app, plan = 'pro') {
  const org = await app.createOrganization({ plan });
  const send = (file, options?, route?, headers?) => {
    const all = { organization_id: org.id, meter: 'llm_tokens', ...options };
    const given = Object.entries(all).filter(([, value]) => value !== undefined);
    return upload(app.service, file, given, route, headers);
  };
  const stored = async () =>
    (await ledger(app, org)).map((e) => [e.occurredAt.toISOString(), Number(e.quantity)]);
  return { org, send, stored };
}
