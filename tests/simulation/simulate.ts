import { expect } from 'vitest';
import { ensureCustomer } from '@/lib/services/billing/checkout/ensure-customer';
import { verify } from '@/lib/services/operations/verify/verify';
import { ownApp } from '@/tests/services/billing/support';
import { auditCustomer, auditPayments } from './audit';
import { billingActions } from './billing-actions';
import { AccountModel } from './model/account';
import { DAY } from './model/terms';
import { seededRandom } from './random';
import { usageActions } from './usage-actions';

const CUSTOMERS = 2;
const TRACE_LINES = 60;

const ACTIONS = { ...usageActions, ...billingActions };
/** How often each is drawn, where that is not once. */
const WEIGHTS = {
  use: 3,
  workUnderHold: 2,
  changePlan: 5,
  changeCard: 3,
  moveClock: 4,
  payForUpgrade: 2,
};
const DECK = Object.keys(ACTIONS).flatMap((name) => Array(WEIGHTS[name] ?? 1).fill(name));

/** Runs one seed against the real app, and returns every kind of outcome that came up. */
export async function simulate(seed, steps) {
  const world = await openWorld(seed);
  const { random, customers, trace, seen } = world;
  try {
    for (let step = 1; step <= steps; step++) {
      const [name, customer] = [random.pick(DECK), random.pick(customers)];
      trace.push(`${step}. customer ${customers.indexOf(customer)}: ${name}`);
      await ACTIONS[name](world, customer);
      if (name in billingActions) await world.deliverWebhooks();
      for (const audited of name === 'moveClock' ? customers : [customer]) {
        await auditCustomer(audited);
        seen.add(`status ${audited.model.status}`);
      }
    }
    for (const customer of customers) {
      await auditPayments(world.stripe, customer);
      for (const { kind, status } of customer.model.invoices) seen.add(`${kind} invoice ${status}`);
    }
    for await (const { differences } of verify(world.app.ctx)) expect(differences).toEqual([]);
  } catch (error) {
    error.message += `\n\nSeed ${seed} ended with:\n${trace.slice(-TRACE_LINES).join('\n')}`;
    throw error;
  }
  return seen;
}

async function openWorld(seed) {
  const random = seededRandom(seed);
  // Late in January, so that many anniversaries fall on days that February lacks.
  const now = Date.parse('2027-01-25T09:00:00Z') + random.between(0, 6) * DAY;
  const { app, stripe } = await ownApp({ now });
  await stripe.holdWebhooks();
  const customers = [];
  while (customers.length < CUSTOMERS) {
    const organization = await app.createOrganization();
    const stripeId = await ensureCustomer(app.ctx, organization.id);
    customers.push({ ...organization, stripeId, model: new AccountModel(now), sent: [] });
  }

  const trace = [];
  const seen = new Set();
  // A stream of its own, so that the number of webhooks does not change what the customers do.
  const post = seededRandom(`${seed} webhooks`);
  const delayed = [];
  let ids = 0;
  const note = (text) => trace.push(`     ${text}`);
  return {
    ...{ app, stripe, random, customers, trace, seen, note },
    nextId: () => `e${++ids}`,

    compare(what, input, actual, expected) {
      note(`${what} ${JSON.stringify(input)} → ${expected}`);
      expect(actual, what).toEqual(expected);
      seen.add(`${what} ${expected}`);
    },

    /** Each new event is dropped, delayed by some steps, or sent once or twice: all at once, in any order. */
    async deliverWebhooks({ atLeastOne = false } = {}) {
      const fresh = await stripe.takeWebhooks();
      const copies = fresh.flatMap((event) =>
        Array(post.pick([0, 0, 0, 0, 0, 1, 1, 2])).fill(event),
      );
      if (atLeastOne) copies.push(fresh.at(-1));
      const sent = post.shuffle([...copies, ...delayed.splice(0, post.between(0, 1))]);
      delayed.push(...fresh.filter(() => post.chance(0.1)));
      const statuses = await Promise.all(sent.map(stripe.deliver));
      expect(statuses, 'webhooks').toEqual(sent.map(() => 200));
    },
  };
}
