import { expect } from 'vitest';
import { iso, monthOf } from './model/terms';

const BILLING = '/api/v1/billing';
const METERS = ['fcu', 'llm_tokens', 'messages', 'projects'];

const describeInvoice = ({ at, kind, total, due, status }) =>
  `${at} ${kind}: ${total}, ${due} due, ${status}`;

/** Everything that the API shows a customer must be what the model has. */
export async function auditCustomer({ model, billing }) {
  const [subscription, { meters }, budget, invoices] = await Promise.all([
    ...['subscription', 'meters', 'budget'].map(
      async (path) => (await billing.get(`${BILLING}/${path}`)).body,
    ),
    allInvoices(billing),
  ]);
  const { usage, now } = model;
  expect(subscription).toMatchObject(model.view());
  expect(METERS.map((key) => meters.find((meter) => meter.key === key))).toMatchObject(
    METERS.map((key) => ({ key, used: usage.used(key), held: usage.held(key) })),
  );
  expect(budget.current_spend_usd).toBe(usage.micros(monthOf(now)) / 1e6);
  expect(invoices.map(describeInvoice).sort()).toEqual(
    model.invoices.map((invoice) => describeInvoice({ ...invoice, at: iso(invoice.at) })).sort(),
  );
}

/** What Stripe took from the card, whatever Headroom's copy says. */
export async function auditPayments({ sdk }, { model, stripeId }) {
  let taken = 0;
  for await (const invoice of sdk.v1.invoices.list({ customer: stripeId }))
    taken += invoice.amount_paid;
  const paid = model.invoices.filter(({ status }) => status === 'paid');
  expect(taken).toBe(paid.reduce((total, { due }) => total + due, 0));
}

async function allInvoices(client, cursor?) {
  const query = cursor ? `&starting_after=${cursor}` : '';
  const { body } = await client.get(`${BILLING}/invoices?limit=100${query}`);
  const page = body.invoices.map((invoice) => ({
    ...invoice,
    at: invoice.issued_at,
    total: invoice.amount_usd_cents,
    due: invoice.amount_due_cents,
  }));
  return body.next_cursor ? [...page, ...(await allInvoices(client, body.next_cursor))] : page;
}
