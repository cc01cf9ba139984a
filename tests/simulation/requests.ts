// Each request asks the model what should happen, is made of the product, and compares the two.
import { readTimeline } from '@/lib/services/metering/periods/read-periods';
import { iso } from './model/terms';
import { describeAccepted } from './model/usage';

export const BILLING = '/api/v1/billing';

export const microsOf = (dollars = '0') => Math.round(Number(dollars) * 1e6);

export function verdictOf({ error, status, charge, waived, voided }) {
  if (status === 'accepted') return describeAccepted(microsOf(charge), microsOf(waived));
  return error?.code ?? `${status}${voided ? ' voided' : ''}`;
}

const resultOf = ({ body }) => body.error?.code ?? (body.checkout_url ? 'checkout' : 'done');

export async function send(world, customer, event) {
  const { test, time, ...fields } = event;
  const body = { ...fields, organization_id: customer.id, timestamp: time && iso(time) };
  const trusted = time || event.quantity < 0 || event.enforce === false;
  const client = trusted ? world.app.service : test ? customer.test : customer.ingest;
  return verdictOf((await client.post(`${BILLING}/events`, body)).body);
}

export async function report(world, customer, event) {
  customer.sent.push(event);
  const verdict = await send(world, customer, event);
  world.compare('event', event, verdict, customer.model.usage.record(event));
  await world.audit(customer);
}

export async function hold(world, customer, request) {
  const { body } = await customer.ingest.post(`${BILLING}/holds`, request);
  world.compare(
    'hold',
    request,
    body.error?.code ?? body.status,
    customer.model.usage.hold(request),
  );
  await world.audit(customer);
}

export async function settle(world, customer, { id, quantity }) {
  const { body } = await customer.ingest.post(`${BILLING}/holds/${id}/settle`, { quantity });
  const verdict = verdictOf(body) + (body.excess ? `, excess ${verdictOf(body.excess)}` : '');
  world.compare('settle', { id, quantity }, verdict, customer.model.usage.settle(id, quantity));
  await world.audit(customer);
}

export async function setCap(world, { model, billing }, cents) {
  const { status } = await (cents === null
    ? billing.delete(`${BILLING}/budget`)
    : billing.post(`${BILLING}/budget`, { monthly_cap_usd: cents / 100, hard_cap: true }));
  model.usage.setCap(cents);
  world.compare('cap', cents, status, 200);
}

/** The period that ended last. Only the operator's finalizing closes it. */
export async function finalize(world, customer, by) {
  const { periods, statements, now } = customer.model;
  const period = periods.all.findLast(({ start, end }) => start < end && end <= now);
  if (!period) return;
  const { id } = (await readTimeline(world.app.ctx.db, customer.id)).at(new Date(period.start));
  const client = by === 'operator' ? world.app.service : customer.account_admin;
  const { status } = await client.post(
    `${BILLING}/statements/${id}/finalize?organization_id=${customer.id}`,
  );
  world.compare(`${by} finalizes ${period.closed ? 'again' : 'early'}`, id, status, 200);
  statements.finalize(period, { close: by === 'operator' });
  await world.audit(customer);
}

/** Nothing tells Headroom to look, so at least one webhook has to get through. */
export async function setCard(world, customer, card) {
  world.note(`card ${card}`);
  await world.stripe.setCard(customer.stripeId, card);
  customer.model.setCard(card);
  await world.deliverWebhooks({ atLeastOne: true });
  await world.audit(customer);
}

/** Now and then Stripe does the work but its answer is lost, which must change nothing. */
async function overBadLine(world, request) {
  if (world.random.chance(0.08)) world.stripe.fail({ how: 'lost_reply', match: /^POST/, times: 1 });
  return request().finally(world.stripe.heal);
}

/** Gives the id of the checkout, if that is where it leads. */
export async function choose(world, customer, choice) {
  const { model, billing } = customer;
  // The rules do not say which of two failing invoices decides, so only one fails at a time.
  if (model.subscription?.draft && model.card !== 'ok') return;
  const body = { plan: choice.plan, billing_cycle: choice.cycle };
  const { body: preview } = await billing.post(`${BILLING}/subscription/preview`, body);
  const previewed = preview.error?.code ?? preview.amount_due_cents;
  world.compare('preview', choice, previewed, model.preview(choice));

  const answer = await overBadLine(world, () =>
    billing.post(`${BILLING}/subscribe`, { ...body, email: 'billing@example.com' }),
  );
  world.compare('subscribe', choice, resultOf(answer), model.choose(choice));
  await world.deliverWebhooks();
  await world.audit(customer);
  return answer.body.checkout_url && answer.body.session_id;
}

export async function cancel(world, customer) {
  const answer = await overBadLine(world, () => customer.billing.delete(`${BILLING}/subscription`));
  world.compare('cancel', null, resultOf(answer), customer.model.cancel());
  await world.deliverWebhooks();
  await world.audit(customer);
}

export async function resume(world, customer) {
  const answer = await customer.billing.post(`${BILLING}/subscription/resume`);
  world.compare('resume', null, resultOf(answer), customer.model.resume());
  await world.deliverWebhooks();
  await world.audit(customer);
}

/**
 * No webhook comes on the way, so reconciliation alone must keep up. It runs every five minutes,
 * which stopping wherever someone's terms change stands in for.
 */
export async function waitUntil(world, time) {
  const models = world.customers.map(({ model }) => model);
  if (time <= models[0].now) return;
  world.note(`clock ${iso(time)}`);
  while (models[0].now < time) {
    // A renewal that fails on the way brings a turn of its own, 14 days on.
    const drafts = models.map(
      ({ subscription, card }) => card !== 'ok' && subscription?.draft?.time,
    );
    const stop = Math.min(
      time,
      ...models.map(({ nextTurn }) => nextTurn),
      ...drafts.filter(Boolean),
    );
    await world.stripe.advanceTo(stop);
    for (const model of models) model.advanceTo(stop);
  }
  await world.deliverWebhooks();
  for (const customer of world.customers) await world.audit(customer);
}
