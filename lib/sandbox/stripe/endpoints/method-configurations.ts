import type Stripe from 'stripe';
import { z } from 'zod';
import { find } from '@/lib/sandbox/stripe/books';
import { randomId } from '@/lib/sandbox/stripe/ids';
import type { Wire } from '@/lib/sandbox/stripe/present/wire';
import type { MethodConfiguration } from '@/lib/sandbox/stripe/records';
import { listOnAccount, NO_PARAMS, onAccount } from './endpoint';
import { some, text } from './params';

const display = z.strictObject({
  display_preference: z.strictObject({ preference: z.enum(['on', 'off']) }),
});
const METHODS = { card: display, apple_pay: display, link: display, us_bank_account: display };
type Choices = Partial<Record<string, z.output<typeof display>>>;

function choose(configuration: MethodConfiguration, choices: Choices): object {
  configuration.shown = Object.keys(METHODS).filter((method) => {
    const preference = choices[method]?.display_preference.preference;
    return preference ? preference === 'on' : configuration.shown.includes(method);
  });
  return present(configuration);
}

function present({
  id,
  name,
  shown,
}: MethodConfiguration): Wire<Stripe.PaymentMethodConfiguration> {
  const methods = Object.keys(METHODS).map((method) => {
    const value = shown.includes(method) ? 'on' : 'off';
    return [
      method,
      { available: value === 'on', display_preference: { preference: value, value } },
    ];
  });
  const head = { id, object: 'payment_method_configuration', name, active: true, livemode: false };
  return { ...head, ...Object.fromEntries(methods) };
}

export const methodConfigurationEndpoints = [
  onAccount(
    'POST /v1/payment_method_configurations',
    some(METHODS).extend({ name: text }),
    (books, { name, ...choices }) => {
      // Stripe does not say which methods a new one offers, so here it offers them all.
      const configuration = {
        id: randomId('pmc'),
        created: books.now,
        name,
        shown: Object.keys(METHODS),
      };
      books.methodConfigurations.push(configuration);
      return choose(configuration, choices);
    },
  ),
  onAccount('POST /v1/payment_method_configurations/:id', some(METHODS), (books, choices, id) =>
    choose(find(books.methodConfigurations, 'payment method configuration', id), choices),
  ),
  listOnAccount('GET /v1/payment_method_configurations', NO_PARAMS, (books) =>
    books.methodConfigurations.map(present),
  ),
];
