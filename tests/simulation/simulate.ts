import { expect } from 'vitest';
import { ensureCustomer } from '@/lib/services/billing/checkout/ensure-customer';
import { verify } from '@/lib/services/operations/verify/verify';
import compute from '@/prisma/presets/compute.json';
import { ownApp } from '@/tests/services/billing/support';
import { fileForTest } from '@/tests/support/file-for-test';
import { compareWithModel } from './audit';
import { billingActions } from './billing-actions';
import { greedyActions } from './greedy-actions';
import { Auditor } from './law';
import { AccountModel } from './model/account';
import { DAY, SETUPS } from './model/terms';
import { operatorActions } from './operator-actions';
import { seededRandom } from './random';
import { waitUntil } from './requests';
import { usageActions } from './usage-actions';

const TRACE_LINES = 90;

const ACTIONS = { ...usageActions, ...billingActions, ...operatorActions, ...greedyActions };
/** How often each is drawn, where that is not once. */
const WEIGHTS = {
  use: 4,
  workUnderHold: 2,
  changePlan: 5,
  changeCard: 3,
  moveClock: 4,
  payForUpgrade: 2,
  sendLate: 3,
  sendWorkDone: 2,
  voidOne: 3,
};
const deckOf = (...groups) =>
  groups.flatMap(Object.keys).flatMap((name) => Array(WEIGHTS[name] ?? 1).fill(name));
const DECKS = {
  casual: deckOf(usageActions, billingActions, operatorActions),
  greedy: deckOf(greedyActions, operatorActions, { use: usageActions.use }),
};

/** Seeds take the setups in turn. */
const setupOf = (seed) => Object.keys(SETUPS)[seed % Object.keys(SETUPS).length];

/** Runs one seed against the real app, and returns every kind of outcome that came up. */
export function simulate(seed, steps) {
  return run(seed, async (world) => {
    const { random, customers } = world;
    for (let step = 1; step <= steps; step++) {
      // A greedy move takes weeks, in which the casual customer can do nothing.
      const customer = customers[Number(random.chance(0.3))];
      await act(world, customer, random.pick(DECKS[customer.kind]));
    }
  });
}

/** The same, for the greedy customer's actions in a given order. */
export function play(seed, names) {
  return run(seed, async (world) => {
    for (const name of names) await act(world, world.customers[1], name);
  });
}

function act(world, customer, name) {
  world.trace.push(`${++world.steps}. ${customer.kind}: ${name}`);
  return ACTIONS[name](world, customer);
}

async function run(seed, script) {
  const world = await openWorld(seed);
  const { customers, trace, seen } = world;
  try {
    await script(world);
    // So that whatever still waits for a statement has to reach an invoice.
    await waitUntil(
      world,
      Math.max(...customers.map(({ model }) => model.periods.current.end)) + DAY,
    );
    for await (const { differences } of verify(world.app.ctx)) expect(differences).toEqual([]);
  } catch (error) {
    error.message += `\n\nSeed ${seed} (${world.setup}) ended with:\n${trace.slice(-TRACE_LINES).join('\n')}`;
    throw error;
  }
  for (const { kind, interim, status } of customers.flatMap(({ model }) => model.invoices))
    seen.add(`${interim ? 'interim' : kind} invoice ${status}`);
  return seen;
}

async function openWorld(seed) {
  const random = seededRandom(seed);
  const setup = setupOf(seed);
  const plans = compute.plans.map((plan) => ({ ...plan, ...SETUPS[setup][plan.key] }));
  const HEADROOM_CATALOG = fileForTest('catalog.json', JSON.stringify({ ...compute, plans }));
  // Late in January, so that many anniversaries fall on days that February lacks.
  const now = Date.parse('2027-01-25T09:00:00Z') + random.between(0, 6) * DAY;
  const { app, stripe } = await ownApp({ now, env: { HEADROOM_CATALOG } });
  await stripe.holdWebhooks();
  const customers = [];
  for (const kind of Object.keys(DECKS)) {
    const organization = await app.createOrganization();
    const stripeId = await ensureCustomer(app.ctx, organization.id);
    const model = new AccountModel(now, SETUPS[setup]);
    customers.push({ ...organization, kind, stripeId, model, sent: [] });
  }

  const trace = [];
  const seen = new Set();
  // A stream of its own, so that the number of webhooks does not change what the customers do.
  const post = seededRandom(`${seed} webhooks`);
  const delayed = [];
  let ids = 0;
  const note = (text) => trace.push(`     ${text}`);
  const auditors = new Map(
    customers.map((customer) => [customer, new Auditor({ app, setup, seen }, customer)]),
  );
  return {
    ...{ app, stripe, setup, random, customers, trace, seen, note },
    steps: 0,
    nextId: () => `e${++ids}`,

    compare(what, input, actual, expected) {
      note(`${what} ${JSON.stringify(input)} → ${expected}`);
      expect(actual, what).toEqual(expected);
      seen.add(`${what} ${expected}`.replaceAll(/-?\d+/g, 'n'));
    },

    async audit(customer) {
      if (customer.model.statements.sendInterim()) await app.waitUntilIdle();
      const atStripe = await stripe.sdk.v1.invoices
        .list({ customer: customer.stripeId, limit: 100 })
        .autoPagingToArray({ limit: 10_000 });
      await Promise.all([
        auditors.get(customer).audit(atStripe),
        compareWithModel(customer, atStripe),
      ]);
      seen.add(`status ${customer.model.status}`);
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
