import { expect } from 'vitest';
import { iso, sum } from './model/terms';
import { BILLING } from './requests';

const METERS = ['fcu', 'llm_tokens', 'messages', 'projects'];

const describeInvoice = ({ at, kind, interim, total, due, status }) =>
  `${at} ${interim ? 'interim' : kind}: ${total}, ${due} due, ${status}`;

/** Everything that the API shows a customer must be what the model has, and so must Stripe's takings. */
export async function compareWithModel({ model, billing }, atStripe) {
  const [subscription, { meters, period }, budget, invoices] = await Promise.all([
    ...['subscription', 'meters', 'budget'].map(
      async (path) => (await billing.get(`${BILLING}/${path}`)).body,
    ),
    allInvoices(billing),
  ]);
  const { usage, periods } = model;
  expect(subscription).toMatchObject(model.view());
  expect(period).toMatchObject({
    start: iso(periods.current.start),
    end: iso(periods.current.end),
  });
  expect(METERS.map((key) => meters.find((meter) => meter.key === key))).toMatchObject(
    METERS.map((key) => usage.view(key)),
  );
  expect(budget.current_spend_usd).toBe(usage.spendMicros() / 1e6);
  expect(invoices.map(describeInvoice).sort()).toEqual(
    model.invoices.map((invoice) => describeInvoice({ ...invoice, at: iso(invoice.at) })).sort(),
  );
  const paid = model.invoices.filter(({ status }) => status === 'paid');
  expect(
    sum(atStripe, (invoice) => invoice.amount_paid),
    'what Stripe took',
  ).toBe(sum(paid, ({ due }) => due));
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
