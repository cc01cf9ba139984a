import { MICROS_PER_CENT, MICROS_PER_UNIT, WEIGHTS } from './model/terms';
import { BILLING, hold, report, send, setCap, settle, verdictOf } from './requests';

/** Sizes that matter: a sliver, a good part of the allowance, or exactly up to a limit or the cap. */
export function drawUsage(
  { random, nextId },
  { model },
  meters = ['fcu', 'fcu', 'llm_tokens', 'messages'],
) {
  const meter = random.pick(meters);
  const { usage } = model;
  const view = usage.view(meter);
  const [limit, toLimit] = [view.limit ?? 5000, view.remaining ?? 5000];
  const ceilingCents = usage.ceilingCents() === Infinity ? 100 : usage.ceilingCents();
  const capRoom = ceilingCents * MICROS_PER_CENT - usage.spendMicros();
  const toCap = toLimit + Math.floor(capRoom / (MICROS_PER_UNIT[meter] ?? Infinity));
  const units = random.pick([
    random.between(1, 50),
    random.between(1, Math.ceil((limit || 400_000) / 2)),
    toLimit + random.between(0, 1),
    toLimit + random.between(1, 200_000),
    toCap + random.between(0, 1),
  ]);
  const operation = meter === 'fcu' ? random.pick(['add', ...Object.keys(WEIGHTS)]) : undefined;
  const quantity = Math.max(1, Math.floor(units / (WEIGHTS[operation] ?? 1)));
  return { id: nextId(), meter, operation, quantity };
}

export const usageActions = {
  use: (world, customer) => report(world, customer, drawUsage(world, customer)),

  useTestKey: (world, customer) =>
    report(world, customer, { ...drawUsage(world, customer), test: true }),

  moveGauge(world, customer) {
    const quantity = world.random.pick([-3, -1, 1, 2, 8]);
    return report(world, customer, { id: world.nextId(), meter: 'projects', quantity });
  },

  async repeat(world, customer) {
    const earlier = world.random.pick(customer.sent);
    if (!earlier) return;
    const quantity = earlier.quantity * world.random.pick([1, 1, 2]);
    const byCustomer = !earlier.time && earlier.quantity > 0 && earlier.enforce !== false;
    const test = byCustomer && world.random.chance(0.25) ? !earlier.test : earlier.test;
    await report(world, customer, { ...earlier, quantity, test });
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
    await world.audit(customer);
  },

  /** The events are alike, so how many of them get through does not depend on who wins. */
  async race(world, customer) {
    // An interim invoice would join the race.
    if (customer.model.history.current.settings.invoice_threshold_cents) return;
    const event = drawUsage(world, customer);
    const quantity = Math.ceil(event.quantity / 4);
    const events = Array.from({ length: 8 }, () => ({ ...event, quantity, id: world.nextId() }));
    const verdicts = await Promise.all(events.map((one) => send(world, customer, one)));
    const expected = events.map((one) => customer.model.usage.record(one));
    world.compare('race', events[0], verdicts.sort(), expected.sort());
    await world.audit(customer);
  },

  hold(world, customer) {
    const expires_in = world.random.pick([300, 7200, 86_400]);
    const request = { ...drawUsage(world, customer, ['fcu', 'llm_tokens']), expires_in };
    return hold(world, customer, request);
  },

  async closeHold(world, customer) {
    const { usage } = customer.model;
    const { id, quantity } = usage.holds.at(-1) ?? {};
    if (!id) return;
    const share = world.random.pick([0, 0.3, 1, 1.5]);
    if (share > 0) return settle(world, customer, { id, quantity: Math.ceil(quantity * share) });
    usage.release(id);
    world.compare(
      'release',
      id,
      (await customer.ingest.delete(`${BILLING}/holds/${id}`)).status,
      200,
    );
    await world.audit(customer);
  },

  /** Holds are short-lived, so left to chance few would be closed while they are still open. */
  async workUnderHold(world, customer) {
    await usageActions.hold(world, customer);
    await usageActions[world.random.pick(['use', 'useTestKey', 'setCap'])](world, customer);
    await usageActions.closeHold(world, customer);
  },

  setCap: (world, customer) =>
    setCap(world, customer, world.random.pick([null, null, 30, 100, 1799, 5000])),
};
