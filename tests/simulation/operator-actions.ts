import { expect } from 'vitest';
import { DAY, HOUR, iso, sum } from './model/terms';
import { BILLING, finalize, microsOf, report } from './requests';
import { drawUsage } from './usage-actions';

/** Often the last hour of the terms or the period before the present ones. */
function drawPastTime({ random }, { model: { now, createdAt, history, periods } }) {
  const { plan } = history.current;
  const changed = history.all[history.all.findLastIndex((terms) => terms.plan !== plan) + 1].since;
  const ends = [now, now - DAY, now - 20 * DAY, changed, changed, periods.current.start];
  return Math.max(createdAt, random.pick(ends) - HOUR);
}

/** A dry run and then the void itself, which must answer alike. */
async function voidEvents(world, customer, events, path, fields) {
  const plans = customer.model.usage.planVoid(events);
  const open = plans.filter(({ least, most }) => least < most);
  // The answer has one sum, which could not be shared out between them.
  if (open.length > 1) return;
  if (plans.some(({ undecided }) => undecided)) return;
  const request = { organization_id: customer.id, reason: 'Sent in error', ...fields };
  const { body: dry } = await world.app.service.post(path, { ...request, dry_run: true });
  const { body } = await world.app.service.post(path, request);
  const what = fields ? 'filtered void' : 'void';
  const input = fields ?? path;
  if (plans.some(({ level }) => level < 0))
    return world.compare(what, input, body.error?.code, 'VALIDATION_FAILED');

  expect(dry, 'the dry run').toEqual(body);
  const [least, most] = ['least', 'most'].map((bound) => sum(plans, (plan) => plan[bound]));
  const credited = Math.min(most, Math.max(least, microsOf(body.credited)));
  const describe = (count, units, micros) =>
    `of ${count} with ${units}${micros ? ` crediting ${micros}` : ''}`;
  world.compare(
    what,
    input,
    describe(body.events, body.units, microsOf(body.credited)),
    describe(
      events.length,
      sum(events, ({ units }) => units),
      credited,
    ),
  );
  for (const plan of plans) plan.apply(plan.least + (plan === open[0] ? credited - least : 0));
  await world.audit(customer);
}

export const operatorActions = {
  sendLate: (world, customer) =>
    report(world, customer, { ...drawUsage(world, customer), time: drawPastTime(world, customer) }),

  sendWorkDone(world, customer) {
    const time = world.random.chance(0.3) ? drawPastTime(world, customer) : undefined;
    const event = drawUsage(world, customer);
    const quantity = event.quantity * world.random.pick([1, 2]);
    return report(world, customer, { ...event, quantity, time, enforce: false });
  },

  async voidOne(world, customer) {
    const event = world.random.pick(customer.model.usage.events.slice(-world.random.pick([4, 20])));
    if (!event) return;
    const path = `${BILLING}/events/${encodeURIComponent(event.id)}/void`;
    await voidEvents(world, customer, event.voided ? [] : [event], path);
  },

  async voidSome(world, customer) {
    const { random } = world;
    const { standing } = customer.model.usage;
    const { meter, operation, time } = random.pick(standing.slice(-20)) ?? {};
    if (!meter) return;
    const from = time - random.pick([0, DAY, 40 * DAY]);
    const to = time + random.pick([HOUR, DAY]);
    const only = random.pick([{ meter }, { meter }, { operation }, {}]);
    const events = standing.filter(
      (event) =>
        event.time >= from &&
        event.time < to &&
        Object.entries(only).every(([field, value]) => !value || event[field] === value),
    );
    const filter = { ...only, from: iso(from), to: iso(to) };
    await voidEvents(world, customer, events, `${BILLING}/voids`, { filter });
  },

  finalizeForGood: (world, customer) => finalize(world, customer, 'operator'),

  /** A limit of null follows the plan's. */
  async setLimits(world, customer) {
    const limits = {
      spend_limit_cents: world.random.pick([null, 2000, 10_000]),
      trial_spend_limit_cents: world.random.pick([null, 0, 300]),
      invoice_threshold_cents: world.random.pick([null, 100, 1500]),
    };
    const path = `/api/v1/admin/organizations/${customer.id}`;
    world.compare('limits', limits, (await world.app.service.patch(path, limits)).status, 200);
    const own = Object.entries(limits).filter(([, cents]) => cents !== null);
    customer.model.setLimits(Object.fromEntries(own));
  },
};
