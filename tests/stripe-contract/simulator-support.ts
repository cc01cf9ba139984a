import { stripeOf } from '@/tests/support/stripe';

export const seconds = (time) => Date.parse(time) / 1000;

/** The SDK on an app's simulator, with no product code in between. Webhooks are held. */
export async function bareStripe(app) {
  const stripe = stripeOf(app);
  await stripe.holdWebhooks();
  const api = stripe.sdk.v1;
  const product = await api.products.create({ name: 'Synthetic plan' });

  const price = async (unit_amount, interval = 'month', fields = {}) => {
    const spec = { product: product.id, currency: 'usd', unit_amount, recurring: { interval } };
    return (await api.prices.create({ ...spec, ...fields })).id;
  };
  const customer = async (card = 'ok') => {
    const { id } = await api.customers.create();
    await stripe.setCard(id, card);
    return id;
  };
  return {
    ...stripe,
    api,
    price,
    customer,
    subscribe: async (amount, fields = {}) =>
      api.subscriptions.create({
        customer: await customer(),
        items: [{ price: await price(amount) }],
        ...fields,
      }),
    /** The `items` that move a subscription to a new price. */
    swap: async ({ items }, amount, interval?) => [
      { id: items.data[0].id, price: await price(amount, interval) },
    ],
    /** Oldest first. */
    invoicesOf: async ({ customer }) =>
      (await api.invoices.list({ customer, limit: 100 })).data.reverse(),
  };
}

export const amountsOf = (invoice) => invoice.lines.data.map(({ amount }) => amount);

/** What the SDK throws for a request, as "400 parameter_unknown items[0][plan]". */
export function refusalOf(request) {
  return request.then(
    () => 'accepted',
    ({ statusCode, code, param }) => [statusCode, code, param].filter(Boolean).join(' '),
  );
}
