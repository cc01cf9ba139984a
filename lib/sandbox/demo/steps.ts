// A persona's past as dated calls to the production services. Each is safe to make twice.
import { primaryMeter } from '@/lib/domain/catalog/lookup';
import type { Catalog } from '@/lib/domain/catalog/types';
import { AppError } from '@/lib/domain/errors';
import type { UsageRequest, Verdict } from '@/lib/domain/metering/types';
import { closesAt } from '@/lib/domain/periods/period';
import { DAY_MS, monthOf, monthSpan, addMonthsTo } from '@/lib/domain/time';
import { getOrCreate } from '@/lib/domain/records';
import { nextMonthClose } from '@/lib/sandbox/move-clock';
import { createSyntheticOrganization } from '@/lib/sandbox/organizations';
import { organizationIdOf, type Persona } from '@/lib/sandbox/personas';
import { setCard } from '@/lib/sandbox/stripe/customer-actions';
import { stripeSimulator } from '@/lib/sandbox/stripe/simulator';
import { subscribeWithGoodCard } from '@/lib/sandbox/subscribe';
import { ensureCustomer } from '@/lib/services/billing/checkout/ensure-customer';
import { closeOrganizationPeriods } from '@/lib/services/billing/statements/close-periods';
import { freezeStatements } from '@/lib/services/billing/statements/freeze-statements';
import { cancelSubscription } from '@/lib/services/billing/subscription/cancel-subscription';
import { assignManagedPlan } from '@/lib/services/billing/subscription/managed-plan';
import { syncOrganization } from '@/lib/services/billing/sync/sync-organization';
import { setBudget } from '@/lib/services/metering/budget/set-budget';
import type { Context } from '@/lib/services/context';
import { issueKey } from '@/lib/services/accounts/keys/issue-key';
import { runCommands } from '@/lib/services/metering/group-commit';
import { readTimeline } from '@/lib/services/metering/periods/read-periods';
import { recordEvents } from '@/lib/services/metering/record-events';
import { voidEvent } from '@/lib/services/metering/voids/void-events';
import { historyOf } from './history';
import type { Story } from './stories';
import type { SyntheticEvent } from './usage';

const SYSTEM = { type: 'system' } as const;
const KEY_NAMES = ['Production', 'Batch jobs'];
const LIMIT_REFUSALS = ['PLAN_QUOTA_EXCEEDED', 'BUDGET_HARD_CAP_HIT'];
/** Usage is reported on these days too, so that this month's alerts carry believable dates. */
const RECENT_REPORTS_DAYS_AGO = [20, 12, 6, 3];

export interface Step {
  at: Date;
  /** Its context's clock reads `at`. */
  run(ctx: Context): Promise<unknown>;
}

export function stepsOf(persona: Persona, story: Story, catalog: Catalog, now: Date): Step[] {
  const id = organizationIdOf(persona);
  const { since, subscribesAt = since, cardFailsAt, cancelsAt } = story;
  const steps: Step[] = [{ at: since, run: (ctx) => signUp(ctx, persona, story) }];
  const add = (at: Date | undefined, run: Step['run']): unknown => at && steps.push({ at, run });

  if (story.plan.key !== catalog.defaultPlanKey)
    add(subscribesAt, (ctx) => subscribe(ctx, id, story));
  add(cardFailsAt, async (ctx) => {
    await setCard(stripeSimulator(ctx), await ensureCustomer(ctx, id), 'declined');
    await syncOrganization(ctx, id);
  });
  add(cancelsAt, (ctx) => cancelSubscription(ctx, SYSTEM, id, { reason: 'too_expensive' }));
  for (let close = nextMonthClose(since); close <= now; close = nextMonthClose(close)) {
    add(close, (ctx) => closeOrganizationPeriods(ctx, id));
  }
  const periodEnds =
    story.plan.usagePeriod === 'subscription' ? monthlyFrom(subscribesAt, now) : [];
  for (const close of periodEnds.map((end) => closesAt({ end })).filter((at) => at <= now)) {
    add(close, (ctx) => closeOrganizationPeriods(ctx, id));
  }
  add(story.voidsAt, (ctx) => sendAndVoid(ctx, id, catalog));
  add(now, (ctx) => catchUp(ctx, id, since));

  const reports = RECENT_REPORTS_DAYS_AGO.map((days) => new Date(+now - days * DAY_MS));
  const history = historyOf(persona.id, story, catalog, now);
  // A stable sort, so what was used before a step is reported before it.
  return [
    ...usageSteps(id, history, [...steps.map(({ at }) => at), ...reports, ...periodEnds]),
    ...steps,
  ].sort((a, b) => +a.at - +b.at);
}

/** Reports the usage in batches: at each of `instants`, and before each month closes. */
function usageSteps(organizationId: string, history: SyntheticEvent[], instants: Date[]): Step[] {
  const stops = instants.map(Number).sort((a, b) => a - b);
  const batches = new Map<number, SyntheticEvent[]>();
  for (const event of history) {
    const atMs = Date.parse(event.timestamp);
    const monthEndMs = +monthSpan(monthOf(new Date(atMs))).end;
    const stop = Math.min(monthEndMs, stops.find((ms) => ms > atMs) ?? atMs);
    getOrCreate(batches, stop, () => []).push(event);
  }
  return [...batches].map(([ms, events]) => ({
    at: new Date(ms),
    async run(ctx) {
      const verdicts = await recordWithKeys(ctx, organizationId, events);
      for (const verdict of verdicts) {
        if (verdict.status !== 'refused' || LIMIT_REFUSALS.includes(verdict.problem.code)) continue;
        throw AppError.from(verdict.problem);
      }
    },
  }));
}

function monthlyFrom(start: Date, now: Date): Date[] {
  const instants = [];
  for (let months = 0; addMonthsTo(start, months) <= now; months++)
    instants.push(addMonthsTo(start, months));
  return instants;
}

async function sendAndVoid(ctx: Context, organizationId: string, catalog: Catalog): Promise<void> {
  const event = { id: 'demo-sent-in-error', meter: primaryMeter(catalog).key, quantity: 25 };
  await recordEvents(ctx, { caller: { type: 'service' }, organizationId }, [
    { ...event, enforce: false },
  ]);
  const reason = 'A test run was reported as real usage (synthetic).';
  await voidEvent(ctx, { type: 'service' }, { organizationId, eventId: event.id, reason });
}

/** As the operator reports usage for a customer's `api_key`, whose secret the seed does not keep. */
async function recordWithKeys(
  ctx: Context,
  organizationId: string,
  events: SyntheticEvent[],
): Promise<Verdict[]> {
  const keys = await ctx.db.apiKey.findMany({ where: { organizationId, name: { in: KEY_NAMES } } });
  const [main, batch = main] = KEY_NAMES.map((name) => keys.find((key) => key.name === name));
  const commands = events.map(
    ({ meter, operation = '', timestamp, duration_ms, ...event }, index) => {
      const usage: UsageRequest = {
        ...event,
        meterKey: meter,
        operation,
        timestamp: new Date(timestamp),
        durationMs: duration_ms,
        mode: 'live',
        apiKeyId: (index % 3 === 2 ? batch : main)?.id ?? '',
        trusted: true,
      };
      return { organizationId, command: { type: 'record', usage } as const };
    },
  );
  return runCommands(ctx, commands);
}

async function signUp(
  ctx: Context,
  persona: Persona,
  { budget, hasBatchKey }: Story,
): Promise<void> {
  const organizationId = organizationIdOf(persona);
  await createSyntheticOrganization(ctx, organizationId, persona.organizationName);
  if (budget) await setBudget(ctx, SYSTEM, organizationId, budget);
  if (await ctx.db.apiKey.count({ where: { organizationId } })) return;
  await ctx.db.$transaction(async (tx) => {
    for (const name of KEY_NAMES.slice(0, hasBatchKey ? 2 : 1)) {
      await issueKey(ctx, tx, SYSTEM, organizationId, { name, role: 'ingest', test: false });
    }
  });
}

/** With no simulator to pay at, the plan is assigned. */
async function subscribe(ctx: Context, id: string, { plan, trial }: Story): Promise<unknown> {
  if (!ctx.stripe) return assignManagedPlan(ctx, SYSTEM, id, plan.key);
  const choice = { planKey: plan.key, trial: trial ? undefined : (false as const) };
  return subscribeWithGoodCard(ctx, id, choice).catch((error: unknown) => {
    const paidBefore = error instanceof AppError && error.code === 'SUBSCRIPTION_CONFLICT';
    if (!paidBefore) throw error;
  });
}

async function catchUp(ctx: Context, id: string, since: Date): Promise<unknown> {
  if (ctx.stripe) return syncOrganization(ctx, id);
  // Left open, last month would be billed by the worker, through Stripe itself if it has test keys.
  const timeline = await readTimeline(ctx.db, id);
  const period = timeline.before(timeline.at(ctx.clock.now()));
  return period.end > since && freezeStatements(ctx, SYSTEM, id, { period, close: true });
}
