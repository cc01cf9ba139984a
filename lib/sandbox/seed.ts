import { DAY_MS } from '@/lib/domain/time';
import { getCatalog } from '@/lib/services/catalog/get-catalog';
import type { Context } from '@/lib/services/context';
import { stepsOf, type Step } from './demo/steps';
import { storyOf } from './demo/stories';
import { withSandboxLock } from './lock';
import { organizationIdOf, PERSONAS } from './personas';
import { stripeSimulator } from './stripe/simulator';

const SETTING = 'demo_seed';
/** What happened before this would have been mailed long ago, and is not mailed now. */
const RECENT_MS = 7 * DAY_MS;

type Progress = { now: string; organizationIds: string[]; stepsDone: number; finished: boolean };

/**
 * Runs at each start under demo sign-in, before the server listens and the worker starts. It seeds
 * once: a second instance waits for the first, and a seed that was cut short goes on where it was.
 */
export async function seedDemo(ctx: Context, report: (step: string) => void): Promise<void> {
  if (ctx.config.seed !== 'demo' || (await readProgress(ctx))?.finished) return;
  await withSandboxLock(ctx, 'seed', async () => {
    const progress = (await readProgress(ctx)) ?? (await begin(ctx));
    if (progress.finished) return;
    report('Making up months of history for the demo personas');
    await replay(ctx, await planSteps(ctx, progress), progress);
    await handOver(ctx, progress);
    await storeProgress(ctx, { ...progress, finished: true });
  });
}

async function readProgress({ db }: Context): Promise<Progress | undefined> {
  return (await db.setting.findUnique({ where: { key: SETTING } }))?.value as Progress | undefined;
}

async function storeProgress({ db }: Context, value: Progress): Promise<void> {
  const key = SETTING;
  await db.setting.upsert({ where: { key }, create: { key, value }, update: { value } });
}

/** A persona that someone has already used, under HEADROOM_SEED=none, is left as it is. */
async function begin(ctx: Context): Promise<Progress> {
  const all = PERSONAS.map(organizationIdOf);
  const used = await ctx.db.organization.findMany({ where: { id: { in: all } } });
  const organizationIds = all.filter((id) => !used.some((organization) => organization.id === id));
  const now = ctx.clock.now().toISOString();
  const progress = { now, organizationIds, stepsDone: 0, finished: false };
  await storeProgress(ctx, progress);
  return progress;
}

async function planSteps(ctx: Context, progress: Progress): Promise<Step[]> {
  const catalog = await getCatalog(ctx);
  const now = new Date(progress.now);
  return PERSONAS.flatMap((persona) => {
    const story = storyOf(persona.id, catalog, now, ctx.config.sandbox);
    const wanted = story && progress.organizationIds.includes(organizationIdOf(persona));
    return wanted ? stepsOf(persona, story, catalog, now) : [];
  });
}

/** The steps get a context of their own, so the installation's clock never moves and Stripe is never called. */
async function replay(ctx: Context, steps: Step[], progress: Progress): Promise<void> {
  let time = new Date(progress.now);
  const past: Context = {
    ...ctx,
    clock: { now: () => time },
    stripe: undefined,
    resources: new Map(),
  };
  try {
    if (ctx.config.sandbox) past.stripe = await stripeSimulator(past).start({ backdated: true });
    for (const { at, run } of steps.slice(progress.stepsDone)) {
      time = at;
      await run(past);
      progress.stepsDone++;
      await storeProgress(ctx, progress);
    }
  } finally {
    for (const resource of [...past.resources.values()].reverse()) await resource.close();
  }
}

async function handOver(ctx: Context, { now, organizationIds }: Progress): Promise<void> {
  const recent = new Date(Date.parse(now) - RECENT_MS).toISOString();
  // The queue's public view leaves out payloads.
  await ctx.db.$executeRaw`
    SELECT graphile_worker.complete_jobs(array_agg(id)) FROM graphile_worker._private_jobs
    WHERE payload->>'organizationId' = ANY(${organizationIds}::text[])
      AND payload->>'occurredAt' < ${recent}`;
  const accounts = await ctx.db.payer.findMany({
    where: { organizationId: { in: organizationIds } },
  });
  for (const { stripeCustomerId } of accounts) {
    if (stripeCustomerId && ctx.config.sandbox)
      await stripeSimulator(ctx).catchUp(stripeCustomerId);
  }
}
