// A customer who knows the rules, and times each move to get the most for the least.
import { BILLED, DAY, heightOf, HOUR, PLANS } from './model/terms';
import { operatorActions } from './operator-actions';
import {
  cancel,
  choose,
  finalize,
  hold,
  report,
  send,
  setCap,
  setCard,
  settle,
  waitUntil,
} from './requests';

const monthly = (plan) => ({ plan, cycle: 'monthly' });

/** Takes every unit that the product calls included, and not one more. */
async function drain(world, customer) {
  for (const meter of BILLED) {
    const { remaining, held } = await customer.meter(meter);
    if (remaining + held > 0)
      await report(world, customer, { id: world.nextId(), meter, quantity: remaining + held });
  }
}

/** Holds what is left of an allowance for as long as a hold lasts, and gives the way to settle it. */
async function holdAll(world, customer) {
  const meter = world.random.pick(BILLED);
  const { remaining } = await customer.meter(meter);
  const request = { id: world.nextId(), meter, quantity: remaining || 100_000, expires_in: 86_400 };
  await hold(world, customer, request);
  const placed = customer.model.usage.holds.some(({ id }) => id === request.id);
  return async () => placed && settle(world, customer, request);
}

/** Gets to a paid-up month of one of the plans. Says whether it did, since an annual fee is in the way. */
async function getOnto(world, customer, plans) {
  const { model } = customer;
  if (model.card !== 'ok') await setCard(world, customer, 'ok');
  if (model.subscription?.cycle === 'annual') return false;
  const plan = plans.includes(model.plan) ? model.plan : world.random.pick(plans);
  if (plan !== model.plan || model.subscription.cancels || model.subscription.scheduled)
    await choose(world, customer, monthly(plan));
  if (model.plan !== plan) await waitUntil(world, model.subscription.end + HOUR);
  return true;
}

/** Lets the card fail, and waits for the renewal to do so. */
async function stopPaying(world, customer) {
  if (!(await getOnto(world, customer, ['pro', 'scale']))) return false;
  await setCard(world, customer, 'declined');
  await waitUntil(world, customer.model.subscription.end + HOUR);
  return true;
}

export const greedyActions = {
  /** A large allowance for the price of a few hours. */
  async upgradeAtTheEnd(world, customer) {
    if (!(await getOnto(world, customer, ['payg', 'pro']))) return;
    const { end } = customer.model.subscription;
    await waitUntil(world, end - world.random.pick([HOUR, HOUR, DAY + HOUR, 15 * DAY]));
    for (const plan of ['pro', 'scale'].filter(
      (one) => heightOf(one) > heightOf(customer.model.plan),
    )) {
      await choose(world, customer, monthly(plan));
      await drain(world, customer);
    }
    await cancel(world, customer);
    await waitUntil(world, end);
    await drain(world, customer);
  },

  /** The larger plan's allowance in a hold, and the lower plan's meanwhile. */
  async holdAcrossDowngrade(world, customer) {
    if (!(await getOnto(world, customer, ['pro', 'scale']))) return;
    const { end } = customer.model.subscription;
    const lower = world.random.pick([
      'free',
      'payg',
      customer.model.plan === 'pro' ? 'starter' : 'pro',
    ]);
    await (lower === 'free' ? cancel(world, customer) : choose(world, customer, monthly(lower)));
    await setCap(world, customer, world.random.pick([null, 100]));
    await waitUntil(world, end - HOUR);
    const settleIt = await holdAll(world, customer);
    if (world.random.chance(0.5)) await drain(world, customer);
    await waitUntil(world, end + HOUR);
    await drain(world, customer);
    if (world.random.chance(0.5)) await operatorActions.sendLate(world, customer);
    await settleIt();
  },

  /** A new period's allowance, in the moment between the fee's end and Stripe's word of it. */
  async outrunWebhook(world, customer) {
    if (!(await getOnto(world, customer, ['pro', 'scale']))) return;
    const { model } = customer;
    const { end } = model.subscription;
    await waitUntil(world, end - HOUR);
    await choose(world, customer, monthly('scale'));
    await (world.random.chance(0.5)
      ? cancel(world, customer)
      : choose(world, customer, monthly('pro')));
    await world.app.setClock(end);
    model.reachEndUnheard();
    const event = {
      id: world.nextId(),
      meter: 'fcu',
      quantity: (await customer.meter('fcu')).remaining + 1,
    };
    world.compare(
      'unheard event',
      event,
      await send(world, customer, event),
      model.usage.record(event),
    );
    await world.app.waitUntilIdle();
    await waitUntil(world, end);
    await drain(world, customer);
  },

  /** A month's allowance on a renewal that is never paid, some of it settled after the statement. */
  async declineAndCancel(world, customer) {
    if (!(await stopPaying(world, customer))) return;
    const { periods, now } = customer.model;
    const { end } = periods.current;
    const straddles = end < now + 13 * DAY;
    if (straddles) await waitUntil(world, end - HOUR);
    const settleIt = await holdAll(world, customer);
    if (world.random.chance(0.5)) await drain(world, customer);
    await cancel(world, customer);
    if (straddles) await waitUntil(world, end);
    await finalize(world, customer, 'customer');
    await settleIt();
    if (world.random.chance(0.5)) await waitUntil(world, periods.current.end + DAY);
  },

  /** A month that began in suspension is charged only from when the debt is paid. */
  async payAtTheEnd(world, customer) {
    if (!(await stopPaying(world, customer))) return;
    await drain(world, customer);
    await waitUntil(world, customer.model.subscription.end);
    await waitUntil(world, customer.model.subscription.end - HOUR);
    await setCard(world, customer, 'ok');
    await drain(world, customer);
    await cancel(world, customer);
  },

  /** Shuts the statement before the operator's late usage and its own hold can reach it. */
  async finalizeAtOnce(world, customer) {
    const { end } = customer.model.periods.current;
    await waitUntil(world, end - HOUR);
    const settleIt = await holdAll(world, customer);
    await waitUntil(world, end);
    await finalize(world, customer, world.random.pick(['customer', 'customer', 'operator']));
    const quantity = Math.ceil(PLANS[customer.model.plan].fcu / 2) + 1e6;
    await report(world, customer, { id: world.nextId(), meter: 'fcu', quantity, time: end - HOUR });
    await drain(world, customer);
    await settleIt();
  },

  /** Lifts the cap to use what a hold had reserved, and puts it back so that the hold is waived. */
  async juggleCap(world, customer) {
    if (!(await getOnto(world, customer, ['pro', 'scale']))) return;
    await setCap(world, customer, 30);
    const settleIt = await holdAll(world, customer);
    await setCap(world, customer, null);
    await drain(world, customer);
    await setCap(world, customer, 30);
    await settleIt();
  },

  /** No cap and a card that fails: only the operator's limits stand in the way. */
  async runUpBill(world, customer) {
    if (!(await getOnto(world, customer, ['payg', 'starter', 'pro']))) return;
    await setCap(world, customer, null);
    await setCard(world, customer, 'declined');
    await drain(world, customer);
    for (const quantity of [200e6, 15e6, 2e6])
      await report(world, customer, { id: world.nextId(), meter: 'fcu', quantity });
  },

  /** Ends a trial by upgrading, so that one fee reaches an hour into a second period. */
  async outlastPeriod(world, customer) {
    const { model } = customer;
    if (model.subscription || model.hadTrial) return;
    await getOnto(world, customer, ['starter']);
    await waitUntil(world, model.now + HOUR);
    await choose(world, customer, monthly('scale'));
    await drain(world, customer);
    await cancel(world, customer);
    await waitUntil(world, model.periods.current.end);
    await drain(world, customer);
  },
};
