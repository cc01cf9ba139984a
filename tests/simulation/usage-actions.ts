// Each action asks the model what should happen, does it to the product, and compares the two.
import {
  DAY,
  HOUR,
  iso,
  MICROS_PER_CENT,
  MICROS_PER_UNIT,
  monthOf,
  PLANS,
  WEIGHTS,
} from './model/terms';

const BILLING = '/api/v1/billing';
const verdictOf = (body) => body.error?.code ?? body.status;

/** Sizes that matter: a sliver, a good part of the allowance, or exactly up to a limit or the cap. */
function drawUsage(
  { random, nextId },
  { model },
  meters = ['fcu', 'fcu', 'llm_tokens', 'messages'],
) {
  const meter = random.pick(meters);
  const { usage, plan, now } = model;
  const limit = PLANS[plan][meter] ?? 5000;
  const toLimit = Math.max(0, limit - usage.used(meter) - usage.held(meter));
  const capRoom = (usage.capCents ?? 100) * MICROS_PER_CENT - usage.micros(monthOf(now));
  const toCap = toLimit + Math.floor(capRoom / (MICROS_PER_UNIT[meter] ?? Infinity));
  const units = random.pick([
    random.between(1, 50),
    random.between(1, (limit || 400_000) / 2),
    toLimit + random.between(0, 1),
    toLimit + random.between(1, 200_000),
    toCap + random.between(0, 1),
  ]);
  const operation = meter === 'fcu' ? random.pick(['add', ...Object.keys(WEIGHTS)]) : undefined;
  const quantity = Math.max(1, Math.floor(units / (WEIGHTS[operation] ?? 1)));
  return { id: nextId(), meter, operation, quantity };
}

async function send(world, customer, event) {
  const { test, time, ...fields } = event;
  const body = { ...fields, organization_id: customer.id, timestamp: time && iso(time) };
  const trusted = time || event.quantity < 0;
  const client = trusted ? world.app.service : test ? customer.test : customer.ingest;
  return verdictOf((await client.post(`${BILLING}/events`, body)).body);
}

async function report(world, customer, event) {
  customer.sent.push(event);
  world.compare(
    'event',
    event,
    await send(world, customer, event),
    customer.model.usage.record(event),
  );
}

export const usageActions = {
  use: (world, customer) => report(world, customer, drawUsage(world, customer)),

  useTestKey: (world, customer) =>
    report(world, customer, { ...drawUsage(world, customer), test: true }),

  useLate(world, customer) {
    const back = world.random.pick([HOUR, DAY, 2 * DAY, 20 * DAY]);
    return report(world, customer, {
      ...drawUsage(world, customer),
      time: customer.model.now - back,
    });
  },

  moveGauge(world, customer) {
    const quantity = world.random.pick([-3, -1, 1, 2, 8]);
    return report(world, customer, { id: world.nextId(), meter: 'projects', quantity });
  },

  async repeat(world, customer) {
    const earlier = world.random.pick(customer.sent);
    if (!earlier) return;
    const quantity = earlier.quantity * world.random.pick([1, 1, 2]);
    await report(world, customer, { ...earlier, quantity });
  },

  async batch(world, customer) {
    const events = Array.from({ length: 6 }, () => drawUsage(world, customer));
    const { body } = await customer.ingest.post(`${BILLING}/events/batch`, { events });
    events.forEach((event, index) =>
      world.compare(
        'event',
        event,
        verdictOf(body.results[index]),
        customer.model.usage.record(event),
      ),
    );
  },

  /** The events are alike, so how many of them get through does not depend on who wins. */
  async race(world, customer) {
    const event = drawUsage(world, customer);
    const quantity = Math.ceil(event.quantity / 4);
    const events = Array.from({ length: 8 }, () => ({ ...event, quantity, id: world.nextId() }));
    const verdicts = await Promise.all(events.map((one) => send(world, customer, one)));
    const expected = events.map((one) => customer.model.usage.record(one));
    world.compare('race', events[0], verdicts.sort(), expected.sort());
  },

  async hold(world, customer) {
    const expires_in = world.random.pick([300, 7200, 86_400]);
    const request = { ...drawUsage(world, customer, ['fcu', 'llm_tokens']), expires_in };
    const { body } = await customer.ingest.post(`${BILLING}/holds`, request);
    world.compare('hold', request, verdictOf(body), customer.model.usage.hold(request));
  },

  async closeHold(world, customer) {
    const { usage } = customer.model;
    const hold = usage.holds.at(-1);
    if (!hold) return;
    const path = `${BILLING}/holds/${hold.id}`;
    if (world.random.chance(0.25)) {
      usage.release(hold.id);
      return world.compare('release', hold, (await customer.ingest.delete(path)).status, 200);
    }
    const quantity = Math.ceil(hold.quantity * world.random.pick([0.3, 1, 1.5]));
    const { body } = await customer.ingest.post(`${path}/settle`, { quantity });
    const verdict = verdictOf(body) + (body.excess ? `, excess ${verdictOf(body.excess)}` : '');
    world.compare('settle', { id: hold.id, quantity }, verdict, usage.settle(hold.id, quantity));
  },

  /** Holds are short-lived, so left to chance few would be closed while they are still open. */
  async workUnderHold(world, customer) {
    await usageActions.hold(world, customer);
    await usageActions[world.random.pick(['use', 'useTestKey', 'setCap'])](world, customer);
    await usageActions.closeHold(world, customer);
  },

  async setCap(world, { model, billing }) {
    const cents = world.random.pick([null, 30, 100, 1799, 5000]);
    const { status } = await (cents === null
      ? billing.delete(`${BILLING}/budget`)
      : billing.post(`${BILLING}/budget`, { monthly_cap_usd: cents / 100, hard_cap: true }));
    model.usage.capCents = cents;
    world.compare('cap', cents, status, 200);
  },
};
