import { isDeepStrictEqual } from 'node:util';
import { termsAfter, type Backing } from '@/lib/domain/billing/change-terms';
import { listChanges } from '@/lib/domain/changes';
import { overridesDocument } from '@/lib/domain/overrides';
import { readTenure } from '@/lib/domain/tenure';
import { termsOf, type Terms } from '@/lib/domain/terms';
import type { Json, Organization, Transaction } from '@/lib/infra/database/types';
import type { Actor } from '@/lib/services/accounts/caller';
import { announceLimitsChanged } from '@/lib/services/accounts/notices/limits-changed';
import { recordAudit } from '@/lib/services/accounts/record-audit';
import { getCatalog } from '@/lib/services/catalog/get-catalog';
import type { Context } from '@/lib/services/context';
import { storeTerms } from './store-terms';

export interface ServiceStanding {
  /** Null is the default plan. */
  planKey: string | null;
  suspendedAt: Date | null;
  /** Left out, it stays as it is. */
  backing?: Backing;
}

/**
 * The one way to change which plan is in force, what backs it, or whether service is suspended.
 * Returns the terms that then hold.
 * @param organization what `lockOrganization` returned in this transaction
 */
export async function setStanding(
  ctx: Context,
  tx: Transaction,
  actor: Actor,
  organization: Organization,
  { planKey, suspendedAt, backing }: ServiceStanding,
): Promise<Terms> {
  const now = ctx.clock.now();
  const catalog = await getCatalog(ctx, tx);
  const before = termsOf(catalog, organization, now);
  const backed = { ...before.tenure, ...backing };
  const suspensionChanged = organization.suspendedAt?.getTime() !== suspendedAt?.getTime();
  const same = organization.planKey === planKey && isDeepStrictEqual(backed, before.tenure);
  if (same && !suspensionChanged) return before;

  const after = termsAfter(catalog, before, { ...backed, planKey }, now);
  await storeTerms(tx, organization, { ...after, planKey, suspendedAt }, after.tenure.sinceMs);

  const entry = { actor, organizationId: organization.id };
  const planChanged = before.plan.key !== after.plan.key;
  if (planChanged) {
    await recordAudit(ctx, tx, {
      ...entry,
      action: 'plan.changed',
      before: forAudit(before),
      after: forAudit(after),
    });
  }
  if (suspensionChanged) {
    await recordAudit(ctx, tx, {
      ...entry,
      action: 'suspension.changed',
      before: { suspended_at: organization.suspendedAt },
      after: { suspended_at: suspendedAt },
    });
  }
  const bySeat = Object.values(after.plan.allowances).some(({ perSeat }) => perSeat);
  const seatsChanged = bySeat && before.tenure.seats !== after.tenure.seats;
  const prorationChanged = !isDeepStrictEqual(
    readTenure(organization.tenure).withheld,
    after.tenure.withheld,
  );
  if (planChanged || seatsChanged || prorationChanged) {
    await announceLimitsChanged(ctx, tx, organization.id, 'plan');
  } else if (suspensionChanged || backed.paymentRequired !== before.tenure.paymentRequired) {
    await announceLimitsChanged(ctx, tx, organization.id, 'suspension');
  }
  return after;
}

function forAudit({ plan, overrides }: Terms): Json {
  const document = overridesDocument(overrides);
  return { plan: plan.key, ...(listChanges({}, document).length > 0 && { overrides: document }) };
}
