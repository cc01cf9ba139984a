import { DAY, HOUR, PLANS } from './model/terms';
import { cancel, choose, finalize, resume, setCard, waitUntil } from './requests';

const CHOICES = Object.keys(PLANS).flatMap((plan) =>
  ['monthly', 'monthly', 'annual']
    .filter((cycle) => cycle in PLANS[plan])
    .map((cycle) => ({ plan, cycle })),
);

export const billingActions = {
  cancel,
  resume,

  async changePlan(world, customer) {
    const choice = world.random.pick(CHOICES);
    const checkout = await choose(world, customer, choice);
    if (world.random.chance(0.3)) await billingActions.payForUpgrade(world, customer);
    if (!checkout || world.random.chance(0.2)) return;
    await world.stripe.payCheckout(checkout);
    customer.model.card = 'ok';
    customer.model.start(choice);
    await setCard(world, customer, 'ok');
  },

  async payForUpgrade(world, customer) {
    if (!customer.model.subscription?.pending) return;
    const { data } = await world.stripe.sdk.v1.subscriptions.list({ customer: customer.stripeId });
    world.compare(
      'late payment',
      null,
      await world.stripe.payInvoice(data[0].latest_invoice),
      'ok',
    );
    customer.model.applyPending();
    await setCard(world, customer, 'ok');
  },

  changeCard: (world, customer) =>
    setCard(world, customer, world.random.pick(['ok', 'ok', 'ok', 'declined', 'declined', 'none'])),

  finalizeOwn: (world, customer) => finalize(world, customer, 'customer'),

  /** By whole hours, often to just where something falls due. */
  moveClock(world, { model: { now, periods, subscription } }) {
    const { random } = world;
    const renewal = Math.min(subscription?.end ?? Infinity, now + 40 * DAY);
    const time = random.pick([
      now + random.between(1, 30) * HOUR,
      now + random.between(1, 5) * HOUR,
      now + random.between(2, 20) * DAY,
      periods.current.end + random.between(-2, 23) * HOUR,
      periods.oldestOpen.end + DAY,
      renewal + random.between(-1, 2) * HOUR,
    ]);
    return waitUntil(world, time);
  },
};
