import { expect, test } from 'vitest';
import { loadConfig } from '@/lib/infra/config/config';
import { createVault } from '@/lib/infra/secrets';

const stripe = (mode) => ({
  STRIPE_SECRET_KEY: `sk_${mode}_x`,
  STRIPE_PUBLISHABLE_KEY: `pk_${mode}_x`,
  STRIPE_WEBHOOK_SECRET: 'whsec_x',
});
const CLERK = {
  CLERK_PUBLISHABLE_KEY: 'pk_test_x',
  CLERK_SECRET_KEY: 'sk_test_x',
  HEADROOM_SERVICE_KEY: 'k',
};
const DEMO = { AUTH_PROVIDER: 'demo' };

test.each([
  [{}, 'demo mock sandbox'],
  [{ DATABASE_URL: '', STRIPE_SECRET_KEY: ' ' }, 'demo mock sandbox'],
  [{ BILLING_GATEWAY: 'disabled' }, 'demo disabled'],
  [{ ...DEMO, DATABASE_URL: 'postgres://db/x' }, 'demo mock sandbox'],
  [{ ...DEMO, ...stripe('test') }, 'demo stripe'],
  [{ ...CLERK, BILLING_GATEWAY: 'mock' }, 'clerk mock'],
  [{ ...CLERK, ...stripe('test') }, 'clerk stripe'],
])('%o runs as %s', (environment, expected) => {
  const { authProvider, gateway, sandbox } = loadConfig(environment);
  expect(`${authProvider} ${gateway}${sandbox ? ' sandbox' : ''}`).toBe(expected);
});

test.each([
  [{ DATABASE_URL: 'postgres://db/x' }, 'CLERK_SECRET_KEY is missing'],
  [{ CLERK_SECRET_KEY: 'sk_test_x' }, 'CLERK_PUBLISHABLE_KEY is missing'],
  [stripe('test'), 'CLERK_SECRET_KEY is missing'],
  [CLERK, 'STRIPE_SECRET_KEY is missing'],
  [{ ...CLERK, ...stripe('test'), HEADROOM_SERVICE_KEY: '' }, 'HEADROOM_SERVICE_KEY is missing'],
  [{ ...DEMO, STRIPE_SECRET_KEY: 'sk_test_x' }, 'STRIPE_WEBHOOK_SECRET is missing'],
  [{ ...DEMO, ...stripe('live') }, 'live Stripe key'],
  [{ ...DEMO, BILLING_GATEWAY: 'mock', STRIPE_SECRET_KEY: 'rk_live_x' }, 'live Stripe key'],
  [{ HOST: '0.0.0.0' }, 'must be loopback'],
  [{ APP_URL: 'https://billing.example.com' }, 'must be loopback'],
  [{ ...CLERK, ...stripe('test'), HOST: '0.0.0.0' }, 'APP_URL is missing'],
  [{ ...CLERK, ...stripe('test'), HEADROOM_SEED: 'demo' }, 'needs AUTH_PROVIDER=demo'],
  [{ ...CLERK, ...stripe('live') }, 'at least 32 characters'],
  [{ PORT: 'eighty' }, 'PORT: '],
  [{ CHECKOUT_SUCCESS_PATH: '//other.test' }, 'CHECKOUT_SUCCESS_PATH: '],
])('%o stops with "%s"', (environment, fault) => {
  expect(() => loadConfig(environment)).toThrow(fault);
});

test('the vault opens what an earlier secret sealed, and nothing that a stranger did', () => {
  const sealed = createVault('old').seal('whsec_x');
  expect(createVault('new', ['old']).open(sealed)).toBe('whsec_x');
  expect(() => createVault('new').open(sealed)).toThrow('HEADROOM_ENCRYPTION_KEY');
});
