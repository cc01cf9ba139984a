import pLimit from 'p-limit';
import { EventSender, QUANTITY, quantile, type Measurement } from './load';
import { withOtherCommit } from './other-commit';
import { report, whole } from './report';
import { call, PROJECT_ROOT, withServer, type Customer, type Server } from './rig';

const ROUNDS = Number(process.env.ROUNDS ?? 12);
/** A slow machine runs fewer rounds. */
const LONGEST_MS = 130_000;
const CUSTOMERS = 50;
const REQUESTS = 3200;
const BATCHES = 50;
const TARGET = { atLeast: 0.9 };

/** One of the two builds. It is reached through its API alone, since their schemas may differ. */
interface Side {
  server: Server;
  customers: Customer[];
  sender: EventSender;
}

const WORK: Record<string, (side: Side) => Promise<Measurement>> = {
  'Single events, one organization': ({ server, sender, customers }) =>
    sender.singles(server.url, customers.slice(0, 1), REQUESTS),
  [`Single events, ${CUSTOMERS} organizations`]: ({ server, sender, customers }) =>
    sender.singles(server.url, customers, REQUESTS),
  'Batches of 1,000': ({ server, sender, customers }) =>
    sender.batches(server.url, customers.slice(0, 1), BATCHES),
};

export function benchAgainst(commit: string): Promise<void> {
  return withOtherCommit(commit, (otherRoot) =>
    withServer(PROJECT_ROOT, (ours) =>
      withServer(otherRoot, async (theirs) => {
        const sides = await Promise.all([prepare(ours), prepare(theirs)]);
        for (const [name, rounds] of await runRounds(sides)) reportRatio(name, commit, rounds);
        for (const side of sides) await checkStored(side);
      }),
    ),
  );
}

type Rates = [ours: number, theirs: number];

/** The sides take turns at going first, so that neither always inherits the other's aftermath. */
async function runRounds(sides: [Side, Side]): Promise<Map<string, Rates[]>> {
  const results = new Map(Object.keys(WORK).map((name) => [name, [] as Rates[]]));
  const deadlineMs = performance.now() + LONGEST_MS;
  for (let round = 0; round <= ROUNDS; round++) {
    for (const [name, run] of Object.entries(WORK)) {
      const rates: Rates = [0, 0];
      for (const at of round % 2 ? ([0, 1] as const) : ([1, 0] as const)) {
        rates[at] = (await run(sides[at])).perSecond;
      }
      // The first round only warms up.
      if (round > 0) results.get(name)?.push(rates);
    }
    if (round >= 2 && performance.now() > deadlineMs) break;
  }
  return results;
}

function reportRatio(name: string, commit: string, rounds: Rates[]): void {
  const median = (at: 0 | 1): string =>
    whole(
      quantile(
        rounds.map((rates) => rates[at]),
        0.5,
      ),
    );
  const ratios = rounds.map(([ours, theirs]) => ours / theirs);
  const range = `${Math.min(...ratios).toFixed(2)} to ${Math.max(...ratios).toFixed(2)}`;
  const measured = `${median(0)} against ${median(1)} a second; ${range} in ${rounds.length} rounds`;
  report(`${name}, against ${commit}`, measured, quantile(ratios, 0.5), TARGET);
}

/** On pay as you go under a hard cap, so that every event is priced and checked against it. */
async function prepare(server: Server): Promise<Side> {
  const customers = await pLimit(2).map(Array.from({ length: CUSTOMERS }), async () => {
    const made = await call<{
      organization_id: string;
      keys: { account_admin: string };
      sessions: { admin: string };
    }>(server, '/api/sandbox/organizations', { name: 'Synthetic benchmark', plan: 'payg' });
    const { organization_id } = made;
    const budget = { organization_id, monthly_cap_usd: 1_000_000, hard_cap: true };
    await call(server, '/api/v1/billing/budget', budget);
    return { id: organization_id, key: made.keys.account_admin, session: made.sessions.admin };
  });
  return { server, customers, sender: new EventSender() };
}

async function checkStored({ server, customers, sender }: Side): Promise<void> {
  let stored = 0;
  for (const { id } of customers) {
    const path = `/api/v1/billing/meters?organization_id=${id}`;
    const { meters } = await call<{ meters: { used: number }[] }>(server, path);
    for (const { used } of meters) stored += used / QUANTITY;
  }
  if (stored !== sender.acknowledged) {
    throw new Error(`${sender.acknowledged} events were acknowledged, but ${stored} are counted.`);
  }
  console.error(`Counted totals equal the ${stored} acknowledged events.`);
}
