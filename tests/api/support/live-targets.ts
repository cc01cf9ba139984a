import { createCustomer, ok } from './customers';
import { call, hintsFor } from './routes';

// Stand-ins for values that are used up by a request that succeeds.
const FRESH_KEY = 'a-fresh-key';
const OPEN_HOLD = 'an-open-hold';
const STORED_EVENT = 'a-stored-event';
const CURRENT_VERSION = 987_654;

/**
 * Real things for requests to act on, so that a hostile field meets the service behind the route
 * and not an early 404 or 409.
 */
export async function prepareTargets(app) {
  const subscriber = await createCustomer(app, { plan: 'starter' });
  const newcomer = await createCustomer(app);
  await ok(subscriber.key.post('/api/v1/billing/events', { id: STORED_EVENT, meter: 'fcu' }));
  let count = 0;
  const catalogVersion = async () => (await app.ctx.db.catalogHead.findFirstOrThrow()).version;
  const spares = {
    meters: { unit: 'units', kind: 'monthly' },
    features: {},
    plans: { monthly_price_cents: 100 },
  };
  for (const [list, fields] of Object.entries(spares)) {
    const path = `/api/v1/admin/catalog/${list}?version=${await catalogVersion()}`;
    await ok(app.service.post(path, { key: 'spare', name: 'Spare', ...fields }));
  }

  async function standIn(value) {
    if (value === CURRENT_VERSION) return catalogVersion();
    if (value !== FRESH_KEY && value !== OPEN_HOLD) return value;
    const id = `fresh-${(count += 1)}`;
    if (value === OPEN_HOLD)
      await ok(subscriber.key.post('/api/v1/billing/holds', { id, meter: 'fcu' }));
    return id;
  }

  const orgFor = ({ route }) => (route.includes('checkout') ? newcomer : subscriber);

  return {
    subscriber,
    hints(declaration) {
      const { route } = declaration;
      const org = orgFor(declaration);
      const held = route.includes('/holds/{id}') ? OPEN_HOLD : FRESH_KEY;
      return {
        ...hintsFor(app, org),
        id: route.includes('/organizations/{id}') ? org.id : held,
        key: route.startsWith('PUT ') ? 'spare' : FRESH_KEY,
        ...(route.endsWith('/default-plan') && { plan: 'free' }),
        ...(route.endsWith('/void') && { id: STORED_EVENT }),
        feature: 'sla',
        version: CURRENT_VERSION,
        monthly_price_cents: 100,
        alsoSent: [
          'version',
          'monthly_price_cents',
          ...(route.endsWith('/voids') ? ['meter'] : []),
        ],
      };
    },
    async send(declaration, input) {
      const filled = { ...input };
      for (const [part, fields] of Object.entries(input)) {
        if (Object.getPrototypeOf(fields) !== Object.prototype) continue;
        const entries = Object.entries(fields).map(async ([name, value]) => [
          name,
          await standIn(value),
        ]);
        filled[part] = Object.fromEntries(await Promise.all(entries));
      }
      const { role, sessionOnly } = declaration.access;
      const org = orgFor(declaration);
      const headers = role ? { 'x-organization-id': org.id } : {};
      return call(sessionOnly ? org.session : app.service, declaration, filled, headers);
    },
  };
}
