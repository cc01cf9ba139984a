import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { useApp } from '@/tests/support/app';
import { outcome } from '@/tests/support/http';
import { stripeOf } from '@/tests/support/stripe';
import { createCustomer, ok } from './support/customers';
import { call, DECLARATIONS, hintsFor, inputSchemas, sampleInput } from './support/routes';

const RETURN_FIELDS = ['success_url', 'cancel_url', 'return_url', 'return_path'];
const FOREIGN = ['https://other.test', '//other.test', 'https://app.example.test.other.test'];

describe('payment routes of every family', () => {
  const app = useApp({ env: { RETURN_URL_ALLOWLIST: 'app.example.test' } });
  let org;
  beforeAll(async () => void (org = await createCustomer(app, { plan: 'pro' })));

  test('open redirect: each return address is held to the allow-list before Stripe is called', async () => {
    const stripe = stripeOf(app);
    await stripe.takeCalls();
    const tried = [];
    for (const declaration of DECLARATIONS) {
      const fields = Object.keys(inputSchemas(declaration).body?.properties ?? {});
      for (const field of fields.filter((name) => RETURN_FIELDS.includes(name))) {
        tried.push(declaration.family);
        for (const address of FOREIGN) {
          const input = sampleInput(declaration, hintsFor(app, org));
          input.body[field] = address;
          const { status, body } = await call(org.session, declaration, input);
          expect
            .soft([status, body.error?.details?.field], declaration.route)
            .toEqual([400, field]);
        }
      }
    }
    expect(new Set(tried)).toEqual(new Set(['core', 'reports', 'account', 'platform']));
    expect(await stripe.takeCalls()).toEqual([]);
  });

  test('a declined upgrade is an error in each family, and changes nothing', async () => {
    const declined = await createCustomer(app, { plan: 'pro' });
    await declined.setCard('declined');
    const responses = [
      await declined.key.put('/v1/billing/subscription', { plan: 'scale' }),
      await declined.key.put('/api/v1/payments/subscription/upgrade', { new_plan: 'scale' }),
    ];
    expect(responses.map(outcome)).toEqual(['402 PAYMENT_FAILED', '402 PAYMENT_FAILED']);
    expect(await ok(declined.key.get('/v1/billing/subscription'))).toMatchObject({
      plan: 'pro',
      status: 'active',
    });
  });

  test("with Stripe down, reads answer and payment actions fail in each family's words", async () => {
    const stripe = stripeOf(app);
    const [account, platform] = [await createCustomer(app), await createCustomer(app)];
    stripe.fail({ how: 'unreachable' });
    onTestFinished(stripe.heal);
    const responses = await Promise.all([
      org.key.get('/api/v1/payments/subscription'),
      org.key.get(`/platform/organizations/${org.id}/billing`),
      account.key.post('/v1/billing/portal'),
      platform.key.post(`/platform/organizations/${platform.id}/billing/checkout`, {
        plan_id: 'plan_pro',
      }),
    ]);
    expect(responses.map(outcome)).toEqual([
      '200',
      '200',
      '502 STRIPE_UNAVAILABLE',
      '402 payment_required',
    ]);
  });
});
