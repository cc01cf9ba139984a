import Stripe from 'stripe';
import { stepClock } from '@/lib/sandbox/move-clock';
import { settleStripe, waitUntilIdle } from '@/lib/sandbox/settle';
import {
  payCheckout,
  payInvoice,
  setCancellation,
  setCard,
} from '@/lib/sandbox/stripe/customer-actions';
import { stripeSimulator } from '@/lib/sandbox/stripe/simulator';

/** The controls of an app's Stripe simulator. A card is "ok", "declined" or "authenticate". */
export function stripeOf({ ctx }) {
  const simulator = stripeSimulator(ctx);
  const { server, webhooks } = simulator;
  const { hostname: host, port } = new URL(ctx.stripe.origin);
  const deliver = (event) => webhooks.deliver(JSON.stringify(event));
  const takeWebhooks = async () => (await webhooks.takeHeld()).map((text) => JSON.parse(text));
  const takeCalls = () => waitUntilIdle(ctx).then(() => server.calls.splice(0));
  /** Does something as the customer, then lets the app hear of it, unless webhooks are held. */
  const asCustomer =
    (action) =>
    async (...args) => {
      const result = await action(...args);
      await settleStripe(ctx);
      return result;
    };

  return {
    /** The real SDK, for looking at Stripe's side or changing it behind the app's back. */
    sdk: new Stripe(ctx.stripe.secretKey, {
      host,
      port,
      protocol: 'http',
      telemetry: false,
      maxNetworkRetries: 0,
    }),
    /**
     * Removes and returns the calls so far, `sdk`'s too, as `{ method, path, params, status }`.
     * It waits first, since a webhook or job under way would add more.
     */
    takeCalls,
    /** The same, without the reads. */
    takeWrites: async () => (await takeCalls()).filter(({ method }) => method !== 'GET'),
    /** Takes `{ how, match, times }`: see `Fault`. */
    fail: (fault) => server.faults.add(fault),
    heal: () => server.faults.clear(),

    /** Runs what is due at Stripe, delivers its webhooks, and waits for the app's jobs. */
    settle: () => settleStripe(ctx),
    /** Steps through every renewal, retry and month close on the way, and ends frozen. */
    advanceTo: (time) => stepClock(ctx, new Date(time), true),

    /** Delivers what is waiting, and keeps back every later event. */
    async holdWebhooks() {
      await webhooks.flush();
      webhooks.holding = true;
    },
    /** Removes the held events and returns them: deliver them in any order, twice, or never. */
    takeWebhooks,
    /** Signs and sends one event, and gives the answer's status. */
    deliver,
    /** The `Stripe-Signature` header for a body. */
    sign: (body) => webhooks.sign(body),
    /** Stops holding, and delivers in order the held events that were not taken. */
    async releaseWebhooks() {
      webhooks.holding = false;
      for (const event of await takeWebhooks()) await deliver(event);
      await settleStripe(ctx);
    },

    /** These two give "ok" or "declined". The customer passes any authentication. */
    payCheckout: asCustomer((id, card = 'ok') => payCheckout(simulator, id, card, true)),
    payInvoice: asCustomer((id, card = 'ok') => payInvoice(simulator, id, card, true)),
    /** Also takes "none". */
    setCard: asCustomer((customerId, card) => setCard(simulator, customerId, card)),
    cancelInPortal: asCustomer((id) => setCancellation(simulator, id, true)),
  };
}
