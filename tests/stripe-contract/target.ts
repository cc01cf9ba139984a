// What the contract scenarios run against: the simulator, or a Stripe sandbox when given its key.
import { randomUUID } from 'node:crypto';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { createStripe } from '@/lib/infra/stripe/client';
import { startApp } from '@/tests/support/app';
import { stripeOf } from '@/tests/support/stripe';

const key = process.env.STRIPE_CONTRACT_KEY || undefined;
if (key && !/^[sr]k_test_/.test(key)) throw new Error('STRIPE_CONTRACT_KEY must be a test key.');

export const TARGET_NAME = key ? 'a Stripe sandbox' : 'the simulator';
/** Stripe takes its time to advance a test clock. */
export const TIMEOUT_MS = key ? 600_000 : 90_000;

/** `newCustomer(time)` gives a customer's id, and a function that moves that customer's time. */
export function useTarget() {
  const target = {};
  beforeAll(async () => void Object.assign(target, key ? realStripe() : await simulator()));
  afterAll(() => target.close?.());
  return target;
}

async function simulator() {
  const app = await startApp({ worker: false });
  await stripeOf(app).holdWebhooks();
  const stripe = createStripe(app.ctx.stripe);
  return {
    stripe,
    close: app.close,
    async newCustomer(time) {
      await app.setClock(time);
      return { id: (await stripe.v1.customers.create()).id, advanceTo: app.setClock };
    },
  };
}

function realStripe() {
  const stripe = createStripe({ secretKey: key });
  const { testClocks } = stripe.v1.testHelpers;
  const frozen = (time) => ({ frozen_time: Date.parse(time) / 1000 });
  return {
    stripe,
    async newCustomer(time) {
      const clock = await testClocks.create({ ...frozen(time), name: `contract ${randomUUID()}` });
      // Deleting the clock deletes its customer too.
      onTestFinished(async () => void (await testClocks.del(clock.id)));
      const status = async () => (await testClocks.retrieve(clock.id)).status;
      return {
        id: (await stripe.v1.customers.create({ test_clock: clock.id })).id,
        async advanceTo(later) {
          await testClocks.advance(clock.id, frozen(later));
          await expect.poll(status, { interval: 1000, timeout: 180_000 }).toBe('ready');
        },
      };
    },
  };
}
