import { findFreePort } from '@/lib/infra/free-port';
import { waitForJobs } from '@/lib/services/operations/worker/run-due-work';
import { spawnNode } from '@/scripts/spawn';
import { EventSender, quantile, runLoad, type Measurement } from './load';
import { report, whole } from './report';
import { createCustomers, PROJECT_ROOT, withRig, type Rig } from './rig';

const ROUNDS = Number(process.env.ROUNDS ?? 5);
const REQUESTS = 6400;

type Work = Record<string, () => Promise<Measurement>>;

/** Every kind of work runs in each round, so that a slow spell of the machine hits them alike. */
async function medians<W extends Work>(work: W): Promise<Record<keyof W, Measurement>> {
  const rounds: Record<string, Measurement>[] = [];
  for (let round = 0; round <= ROUNDS; round++) {
    const results: Record<string, Measurement> = {};
    for (const [name, run] of Object.entries(work)) results[name] = await run();
    // The first round only warms up.
    if (round > 0) rounds.push(results);
  }
  const median = (name: string, field: keyof Measurement): number =>
    quantile(
      rounds.map((round) => round[name]?.[field] ?? NaN),
      0.5,
    );
  return Object.fromEntries(
    Object.keys(work).map((name) => [
      name,
      { perSecond: median(name, 'perSecond'), p99Ms: median(name, 'p99Ms') },
    ]),
  ) as Record<keyof W, Measurement>;
}

async function withBaseline<T>(rig: Rig, work: (url: string) => Promise<T>): Promise<T> {
  const port = String(await findFreePort());
  const args = ['--import', 'tsx', 'scripts/bench/baseline-server.ts'];
  const server = spawnNode(args, PROJECT_ROOT, { ...rig.env, PORT: port, NODE_ENV: 'production' });
  try {
    await server.printed('is running');
    return await work(`http://localhost:${port}`);
  } finally {
    server.child.kill();
    await server.exited;
  }
}

export function benchThroughput(): Promise<void> {
  return withRig(async (rig) => {
    const { url, ctx } = rig;
    const customers = await createCustomers(ctx, 1000);
    const one = customers.slice(0, 1);
    const baselineCustomer = await createCustomers(ctx, 1);
    await waitForJobs(ctx);
    const sender = new EventSender();
    const { empty, single, many, baseline, batches, client } = await withBaseline(
      rig,
      (baselineUrl) =>
        medians({
          empty: () =>
            runLoad({ url: `${url}/api/health/live`, connections: 64, amount: REQUESTS }),
          single: () => sender.singles(url, one, REQUESTS),
          many: () => sender.singles(url, customers, REQUESTS),
          baseline: () => new EventSender().singles(baselineUrl, baselineCustomer, REQUESTS / 4),
          batches: () => sender.batches(url, one, 100),
          client: () => sender.trackCalls(url, one, 50_000),
        }),
    );

    const rate = (work: string, of: Measurement, against: Measurement, atLeast: number): void => {
      const measured = `${whole(of.perSecond)} against ${whole(against.perSecond)} a second`;
      report(work, measured, of.perSecond / against.perSecond, { atLeast });
    };
    for (const [name, result] of [
      ['one organization', single],
      ['1,000 organizations', many],
    ] as const) {
      rate(`Single events, ${name}, against the empty route`, result, empty, 0.7);
      const measured = `${whole(result.p99Ms)} against ${whole(empty.p99Ms)} ms`;
      report('Their p99 latency', measured, result.p99Ms / empty.p99Ms, { atMost: 2 });
    }
    rate('Single events, against a Prisma transaction each', single, baseline, 2);
    rate('Batches of 1,000, against the empty route', batches, empty, 30);
    rate('Concurrent `track` calls, against the empty route', client, empty, 10);
    report('Memory after that, in MB', 'resident', await rig.memoryMb(), { atMost: 600 });
    await sender.checkStored(ctx, customers);
  });
}
