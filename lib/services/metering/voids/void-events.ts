import { requireMeter } from '@/lib/domain/catalog/lookup';
import { invalidField, notFound } from '@/lib/domain/errors';
import { nanosToDecimal } from '@/lib/domain/money';
import { longTransaction } from '@/lib/infra/database/deadlines';
import type { Json, Transaction } from '@/lib/infra/database/types';
import type { Actor } from '@/lib/services/accounts/caller';
import { publishNotice, type NoticeData } from '@/lib/services/accounts/notices/publish-notice';
import { getOrganization } from '@/lib/services/accounts/organizations/get-organization';
import { lockOrganization } from '@/lib/services/accounts/organizations/lock-organization';
import { recordAudit } from '@/lib/services/accounts/record-audit';
import { getCatalog } from '@/lib/services/catalog/get-catalog';
import type { Context } from '@/lib/services/context';
import { logUndone, reachOfImport } from '@/lib/services/metering/imports/import-log';
import { readEvents, scanEvents, type EventFilter, type FoundEvent } from './find-events';
import { storeVoid } from './store-void';
import { VoidDraft, type VoidTotals } from './void-draft';

const ORGANIZATIONS_PER_PAGE = 1000;
const NOTHING_VOIDED: VoidTotals = { events: 0, units: 0, creditedNanos: 0n };

interface VoidRequest {
  reason: string;
  /** Only works out what it would do. */
  dryRun?: boolean;
}

export interface VoidEventRequest extends VoidRequest {
  organizationId: string;
  eventId: string;
}

export interface VoidEventsRequest extends VoidRequest {
  /** Every organization when left out. */
  organizationId?: string;
  filter: EventFilter;
  /** Told the totals so far after each commit. */
  onProgress?(done: VoidTotals): void;
}

/** Voiding it again changes nothing. */
export function voidEvent(
  ctx: Context,
  actor: Actor,
  request: VoidEventRequest,
): Promise<VoidTotals> {
  const { organizationId, eventId, reason, dryRun } = request;
  return longTransaction(ctx.db, async (tx) => {
    await lockOrganization(tx, organizationId);
    const events = await readEvents(tx, organizationId, [eventId]);
    if (events.length === 0) throw notFound('event');
    const { draft, totals, standing } = await draftVoid(ctx, tx, organizationId, events);
    draft.assertLevelsHold();
    if (dryRun || totals.events === 0) return totals;
    await storeVoid(ctx, tx, request, draft, standing);
    await announce(
      ctx,
      tx,
      { actor, organizationId, target: eventId },
      { reason, ...describeTotals(totals) },
    );
    return totals;
  });
}

/**
 * Voids the matching events a page to a transaction, so that the organization's own usage goes on
 * between them. One that is cut short is finished by sending it again.
 */
export async function voidEvents(
  ctx: Context,
  actor: Actor,
  request: VoidEventsRequest,
): Promise<VoidTotals> {
  const { filter, dryRun, onProgress } = request;
  if (Object.values(filter).every((value) => value === undefined)) {
    throw invalidField('filter', 'must name an import, a meter, an operation or a time');
  }
  if (filter.from && filter.to && filter.from >= filter.to)
    throw invalidField('filter.to', 'must lie after from');
  if (filter.meterKey !== undefined) requireMeter(await getCatalog(ctx), filter.meterKey);

  const reach =
    filter.importId === undefined ? undefined : await reachOfImport(ctx, filter.importId);
  const scanned = { ...filter, from: filter.from ?? reach?.from, to: filter.to ?? reach?.to };
  const organizations =
    reach && request.organizationId === undefined
      ? reach.organizationIds
      : organizationsOf(ctx, request.organizationId);

  // First in full, so that a void which cannot be done is refused before any of it is.
  const startedAt = ctx.clock.now();
  const planned = new Map<string, VoidTotals>();
  for await (const organizationId of organizations) {
    const totals = await planVoid(ctx, organizationId, scanned, startedAt);
    if (totals.events > 0) planned.set(organizationId, totals);
  }
  if (dryRun) return [...planned.values()].reduce(addTotals, NOTHING_VOIDED);

  let done = NOTHING_VOIDED;
  for (const [organizationId, plan] of planned) {
    let announced = false;
    for await (const ids of scanEvents(ctx.db, organizationId, scanned, startedAt)) {
      const totals = await longTransaction(ctx.db, async (tx) => {
        await lockOrganization(tx, organizationId);
        const { draft, totals, standing } = await draftVoid(
          ctx,
          tx,
          organizationId,
          await readEvents(tx, organizationId, ids),
        );
        if (totals.events === 0) return totals;
        await storeVoid(ctx, tx, { ...request, organizationId }, draft, standing);
        const whole = { reason: request.reason, ...describeTotals(plan) };
        if (!announced) await announce(ctx, tx, { actor, organizationId }, whole, filter);
        announced = true;
        return totals;
      });
      done = addTotals(done, totals);
      onProgress?.(done);
    }
  }
  if (reach && takesAllOf(reach.organizationIds, request)) await logUndone(ctx, reach.id);
  return done;
}

/** Whether the request names an import and leaves none of it out. */
function takesAllOf(
  organizationIds: string[],
  { organizationId, filter }: VoidEventsRequest,
): boolean {
  const conditions = Object.values(filter).filter((value) => value !== undefined);
  return conditions.length === 1 && organizationIds.every((id) => id === (organizationId ?? id));
}

async function announce(
  ctx: Context,
  tx: Transaction,
  entry: { actor: Actor; organizationId: string; target?: string },
  data: NoticeData['usage_voided'],
  filter: EventFilter = {},
): Promise<void> {
  await recordAudit(ctx, tx, {
    ...entry,
    action: 'usage.voided',
    after: { ...data, ...describeFilter(filter) },
  });
  await publishNotice(ctx, tx, {
    type: 'usage_voided',
    organizationId: entry.organizationId,
    data,
  });
}

async function draftVoid(
  ctx: Context,
  tx: Transaction,
  organizationId: string,
  events: FoundEvent[],
): Promise<{ draft: VoidDraft; totals: VoidTotals; standing: FoundEvent[] }> {
  const standing = events.filter((event) => event.void === null);
  const draft = new VoidDraft(tx, organizationId, await getCatalog(ctx, tx));
  await draft.add(standing);
  return { draft, totals: draft.finish(), standing };
}

async function planVoid(
  ctx: Context,
  organizationId: string,
  filter: EventFilter,
  startedAt: Date,
): Promise<VoidTotals> {
  let draft: VoidDraft | undefined;
  for await (const ids of scanEvents(ctx.db, organizationId, filter, startedAt)) {
    draft ??= new VoidDraft(ctx.db, organizationId, await getCatalog(ctx));
    await draft.add(
      (await readEvents(ctx.db, organizationId, ids)).filter((event) => event.void === null),
    );
  }
  const totals = draft?.finish() ?? NOTHING_VOIDED;
  draft?.assertLevelsHold();
  return totals;
}

async function* organizationsOf(ctx: Context, only: string | undefined): AsyncGenerator<string> {
  if (only !== undefined) return yield (await getOrganization(ctx.db, only)).id;
  for (let after: string | undefined = ''; after !== undefined;) {
    const page: { id: string }[] = await ctx.db.$queryRaw`
      SELECT DISTINCT organization_id AS id FROM usage_periods WHERE organization_id > ${after}
      ORDER BY 1 LIMIT ${ORGANIZATIONS_PER_PAGE}`;
    yield* page.map(({ id }) => id);
    after = page[ORGANIZATIONS_PER_PAGE - 1]?.id;
  }
}

function addTotals(a: VoidTotals, b: VoidTotals): VoidTotals {
  return {
    events: a.events + b.events,
    units: a.units + b.units,
    creditedNanos: a.creditedNanos + b.creditedNanos,
  };
}

/** In the API's spelling. */
export function describeTotals({ events, units, creditedNanos }: VoidTotals): {
  events: number;
  units: number;
  credited: string;
} {
  return { events, units, credited: nanosToDecimal(creditedNanos) };
}

function describeFilter({
  importId,
  meterKey,
  operation,
  from,
  to,
}: EventFilter): Record<string, Json | undefined> {
  return { import_id: importId, meter: meterKey, operation, from, to };
}
