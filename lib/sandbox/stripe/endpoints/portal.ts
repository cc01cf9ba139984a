import { z } from 'zod';
import { applyUpdate, find, HOUR, stamp } from '@/lib/sandbox/stripe/books';
import { invalid } from '@/lib/sandbox/stripe/errors';
import { randomId } from '@/lib/sandbox/stripe/ids';
import { presentConfiguration } from '@/lib/sandbox/stripe/present/account';
import type { PortalConfiguration } from '@/lib/sandbox/stripe/records';
import { listOnAccount, NO_PARAMS, onAccount, onCustomer } from './endpoint';
import { address, fits, flag, metadata, some, text, unsettable } from './params';

const CUSTOMER_FIELDS = ['address', 'email', 'name', 'phone', 'shipping', 'tax_id'] as const;
const switched = z.strictObject({ enabled: flag });

const features = some({
  customer_update: switched.extend({
    allowed_updates: z.array(z.enum(CUSTOMER_FIELDS)).optional(),
  }),
  invoice_history: switched,
  payment_method_update: switched.extend({ payment_method_configuration: text.optional() }),
  subscription_cancel: some({
    mode: z.literal('at_period_end'),
    proration_behavior: z.literal('none'),
    cancellation_reason: switched.extend({ options: z.array(text).min(2) }),
  }).extend({ enabled: flag }),
  subscription_update: z.strictObject({ enabled: flag.pipe(z.literal(false)) }),
  subscription_pause: z.strictObject({ enabled: flag.pipe(z.literal(false)) }),
});

const fields = {
  name: unsettable(text),
  default_return_url: unsettable(address),
  business_profile: some({ headline: unsettable(text.max(60)) }),
  features,
  metadata,
};

export const portalEndpoints = [
  onAccount(
    'POST /v1/billing_portal/configurations',
    some(fields).extend({ features }),
    (books, params) => {
      const methods = params.features.payment_method_update?.payment_method_configuration;
      if (methods)
        find(books.methodConfigurations, 'payment method configuration', methods, 'features');
      const configuration: PortalConfiguration = {
        id: randomId('bpc'),
        created: books.now,
        name: null,
        active: true,
        default_return_url: null,
        business_profile: {},
        features: {},
        metadata: {},
      };
      books.configurations.push(applyUpdate(configuration, params));
      return presentConfiguration(configuration);
    },
  ),
  onAccount('GET /v1/billing_portal/configurations/:id', NO_PARAMS, (books, _, id) =>
    presentConfiguration(find(books.configurations, 'configuration', id)),
  ),
  onAccount(
    'POST /v1/billing_portal/configurations/:id',
    some({ ...fields, active: flag }),
    (books, params, id) => {
      const configuration = find(books.configurations, 'configuration', id);
      const merged = { ...configuration.features, ...params.features };
      return presentConfiguration(applyUpdate(configuration, { ...params, features: merged }));
    },
  ),
  listOnAccount('GET /v1/billing_portal/configurations', some({ active: flag }), (books, filter) =>
    books.configurations
      .filter(({ active }) => fits(active, filter.active))
      .map(presentConfiguration),
  ),

  onCustomer(
    'POST /v1/billing_portal/sessions',
    some({
      configuration: text,
      return_url: address,
      flow_data: z.strictObject({
        type: z.literal('payment_method_update'),
        after_completion: some({
          type: z.enum(['hosted_confirmation', 'portal_homepage', 'redirect']),
          redirect: z.strictObject({ return_url: address }),
        }).optional(),
      }),
    }).extend({ customer: text }),
    (books, { customer, configuration: id, return_url }) => {
      if (!id)
        throw invalid('No configuration was given, and no default is saved.', 'configuration');
      const configuration = find(books.configurations, 'configuration', id, 'configuration');
      if (!configuration.active) throw invalid('The configuration is inactive.', 'configuration');
      const session = {
        ...stamp(books, 'bps'),
        configuration: id,
        return_url: return_url ?? configuration.default_return_url,
      };
      const live = books.portalSessions.filter(({ expires_at }) => expires_at > books.now);
      const stored = { ...session, expires_at: books.now + HOUR };
      books.portalSessions.splice(0, Infinity, ...live, stored);
      const url = `${books.pagesUrl}/portal/${session.id}`;
      return { ...session, object: 'billing_portal.session', livemode: false, customer, url };
    },
  ),
];
