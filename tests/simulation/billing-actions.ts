import { DAY, HOUR, iso, PLANS, startOfNextMonth } from './model/terms';

const BILLING = '/api/v1/billing';
const CHOICES = Object.keys(PLANS).flatMap((plan) =>
  ['monthly', 'monthly', 'annual']
    .filter((cycle) => cycle in PLANS[plan])
    .map((cycle) => ({ plan, cycle })),
);

const resultOf = ({ body }) => body.error?.code ?? (body.checkout_url ? 'checkout' : 'done');

/** Nothing tells Headroom to look, so at least one webhook has to get through. */
async function replaceCard(world, customer, card) {
  await world.stripe.setCard(customer.stripeId, card);
  customer.model.setCard(card);
  await world.deliverWebhooks({ atLeastOne: true });
}

/** Now and then Stripe does the work but its answer is lost, which must change nothing. */
async function overBadLine(world, request) {
  if (world.random.chance(0.08)) world.stripe.fail({ how: 'lost_reply', match: /^POST/, times: 1 });
  return request().finally(world.stripe.heal);
}

export const billingActions = {
  async changePlan(world, customer) {
    const { model, billing } = customer;
    // The rules do not say which of two failing invoices decides, so only one fails at a time.
    if (model.subscription?.draft && model.card !== 'ok') return;
    const choice = world.random.pick(CHOICES);
    const body = { plan: choice.plan, billing_cycle: choice.cycle };
    const { body: preview } = await billing.post(`${BILLING}/subscription/preview`, body);
    const previewed = preview.error?.code ?? preview.amount_due_cents;
    world.compare('preview', choice, previewed, model.preview(choice));

    const answer = await overBadLine(world, () =>
      billing.post(`${BILLING}/subscribe`, { ...body, email: 'billing@example.com' }),
    );
    world.compare('subscribe', choice, resultOf(answer), model.choose(choice));
    if (world.random.chance(0.3)) await billingActions.payForUpgrade(world, customer);
    if (!answer.body.checkout_url || world.random.chance(0.2)) return;
    await world.stripe.payCheckout(answer.body.session_id);
    model.card = 'ok';
    model.start(choice);
    await replaceCard(world, customer, 'ok');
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
    await replaceCard(world, customer, 'ok');
  },

  async cancel(world, { model, billing }) {
    const answer = await overBadLine(world, () => billing.delete(`${BILLING}/subscription`));
    world.compare('cancel', null, resultOf(answer), model.cancel());
  },

  async resume(world, { model, billing }) {
    const answer = await billing.post(`${BILLING}/subscription/resume`);
    world.compare('resume', null, resultOf(answer), model.resume());
  },

  async changeCard(world, customer) {
    const card = world.random.pick(['ok', 'ok', 'ok', 'declined', 'declined', 'none']);
    world.note(`card ${card}`);
    await replaceCard(world, customer, card);
  },

  /** By whole hours, often to just where something falls due. Reconciliation alone must keep up. */
  async moveClock(world, { model }) {
    const { random } = world;
    const { now, closesAt, subscription } = model;
    const periodEnd = Math.min(subscription?.end ?? Infinity, now + 40 * DAY);
    const time = random.pick([
      now + random.between(1, 30) * HOUR,
      now + random.between(2, 20) * DAY,
      startOfNextMonth(now) + random.between(0, 23) * HOUR,
      closesAt,
      periodEnd + random.between(0, 2) * HOUR,
    ]);
    world.note(`clock ${iso(time)}`);
    await world.stripe.advanceTo(time);
    for (const customer of world.customers) customer.model.advanceTo(time);
  },
};
