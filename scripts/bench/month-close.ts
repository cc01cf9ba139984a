import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import pLimit from 'p-limit';
import { closesAt } from '@/lib/domain/periods/period';
import { monthOf, monthSpan } from '@/lib/domain/time';
import { loadConfig } from '@/lib/infra/config/config';
import { startEmbeddedPostgres } from '@/lib/infra/database/embedded';
import { findFreePort } from '@/lib/infra/free-port';
import { newId } from '@/lib/infra/ids';
import type { SandboxClock } from '@/lib/sandbox/clock';
import { createSandboxOrganization } from '@/lib/sandbox/organizations';
import { stripeSimulator } from '@/lib/sandbox/stripe/simulator';
import { closePeriods } from '@/lib/services/billing/statements/close-periods';
import { setCurrentContext, type Context } from '@/lib/services/context';
import { waitForJobs } from '@/lib/services/operations/worker/run-due-work';
import { startWorker } from '@/lib/services/operations/worker/start-worker';
import { recordEvent } from '@/lib/services/metering/record-events';
import { ensureOrganization } from '@/lib/services/accounts/organizations/ensure-organization';
import { openContext } from '@/lib/server/open-context';
import { listen } from '@/lib/server/web-server';
import { report, whole } from './report';
import { PROJECT_ROOT } from './rig';

const SMALL = Number(process.env.ORGANIZATIONS ?? 1000);
/** Every organization has usage and gets a statement; one in this many also owes for it. */
const BILLED_ONE_IN = 10;
/** The pace that Headroom keeps against Stripe, and Stripe's lowest limit. */
const PACE = 20;
const STRIPE_LIMIT = 25;
const SIGN_UP = new Date('2030-03-15T00:00:00Z');
const LONG_MS = 3_600_000;

/** Runs the server and a worker in this process, so that one log has every call to the simulator. */
async function withApp<T>(
  env: Record<string, string>,
  work: (ctx: Context) => Promise<T>,
): Promise<T> {
  const config = loadConfig({ AUTH_PROVIDER: 'demo', ...env });
  const { ctx, close } = await openContext(config, { projectRoot: PROJECT_ROOT });
  setCurrentContext(ctx);
  const worker = await startWorker(ctx, { schedule: false });
  try {
    return await work(ctx);
  } finally {
    await stripeSimulator(ctx).webhooks.close();
    await worker.stop();
    await close();
  }
}

async function populate(ctx: Context, count: number): Promise<void> {
  await (ctx.clock as SandboxClock).set(SIGN_UP, true);
  const caller = { type: 'service' } as const;
  await pLimit(4).map(Array.from({ length: count }), async (_, index) => {
    let organizationId = newId('org');
    if (index % BILLED_ONE_IN === 0) {
      const customer = { name: 'Synthetic', planKey: 'payg' };
      organizationId = (await createSandboxOrganization(ctx, caller, customer)).id;
    } else {
      await ensureOrganization(ctx, organizationId, 'Synthetic');
    }
    const quantity = index % BILLED_ONE_IN === 0 ? 5_000_000 : 1000;
    await recordEvent(ctx, { caller, organizationId }, { id: 'e1', meter: 'fcu', quantity });
  });
  await stripeSimulator(ctx).settle();
  await waitForJobs(ctx, LONG_MS);
}

async function close(ctx: Context, count: number): Promise<{ seconds: number; peakRate: number }> {
  const simulator = stripeSimulator(ctx);
  const callTimes: number[] = [];
  const collect = (): void =>
    void callTimes.push(...simulator.server.calls.splice(0).map(({ at }) => at));
  const collecting = setInterval(collect, 1000);
  await (ctx.clock as SandboxClock).set(closesAt(monthSpan(monthOf(SIGN_UP))), true);
  const startedMs = performance.now();
  await closePeriods(ctx);
  await waitForJobs(ctx, LONG_MS);
  const seconds = (performance.now() - startedMs) / 1000;
  clearInterval(collecting);
  collect();

  const statements = await ctx.db.statement.count();
  const paid = await ctx.db.invoice.count({
    where: { kind: 'usage', status: 'paid', totalCents: 1000 },
  });
  if (statements !== count || paid !== count / BILLED_ONE_IN) {
    throw new Error(
      `${count} organizations got ${statements} statements and ${paid} paid invoices.`,
    );
  }
  const inSecondFrom = (at: number): number =>
    callTimes.filter((other) => other >= at && other < at + 1000).length;
  return { seconds, peakRate: Math.max(...callTimes.map(inSecondFrom)) };
}

export async function benchMonthClose(): Promise<void> {
  const PORT = String(await findFreePort());
  const server = await listen(Number(PORT), 'localhost', false);
  await server.serve(PROJECT_ROOT);
  const measure = async (count: number): ReturnType<typeof close> => {
    const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'headroom-bench-'));
    const postgres = await startEmbeddedPostgres({
      dataDir: folder,
      postgresBin: process.env.HEADROOM_POSTGRES_BIN,
    });
    try {
      const env = { PORT, DATABASE_URL: postgres.url };
      await withApp(env, (ctx) => populate(ctx, count));
      const paced = { ...env, HEADROOM_GATEWAY_REQUESTS_PER_SECOND: String(PACE) };
      return await withApp(paced, (ctx) => close(ctx, count));
    } finally {
      await postgres.stop();
      fs.rmSync(folder, { recursive: true });
    }
  };

  const [small, large] = [await measure(SMALL), await measure(10 * SMALL)];
  await server.stop();
  report(
    `Month close, ${whole(10 * SMALL)} against ${whole(SMALL)} organizations`,
    `${whole(large.seconds)} against ${whole(small.seconds)} s`,
    large.seconds / small.seconds,
    { atMost: 12 },
  );
  const peakRate = Math.max(small.peakRate, large.peakRate);
  report('Its requests to Stripe in the busiest second', 'at the simulator', peakRate, {
    atMost: STRIPE_LIMIT,
  });
}
