import { LIVE_STATUSES } from '@/lib/domain/billing/subscription';
import { hazardsOf, type Dependent, type Hazard } from '@/lib/domain/catalog/hazards';
import type { Catalog } from '@/lib/domain/catalog/types';
import { AppError } from '@/lib/domain/errors';
import { isTransientDatabaseError } from '@/lib/infra/database/errors';
import type { Transaction } from '@/lib/infra/database/types';
import { holdOrganizationChanges } from '@/lib/services/accounts/organizations/lock-organization';
import type { Context } from '@/lib/services/context';
import { whileFenced, type FenceTarget } from '@/lib/services/metering/usage-fence';

const REASONS: Record<Dependent['on'], string> = {
  meter_usage: 'has usage of it on record',
  operation_usage: 'has usage of it on record',
  meter_overrides: 'has an override of it',
  billed_overrides: 'has an override that bills it, and a gauge cannot be billed',
  feature_overrides: 'has an override of it',
  plan_records: 'is on it or has billing records that name it',
  plan_subscribers: 'is subscribed to it',
  plan_checkouts: 'has a checkout open that may be for it',
};

/** Refuses an edit that would orphan or misread stored usage, overrides or subscriptions. */
export async function assertUnused(
  db: Transaction,
  before: Catalog,
  after: Catalog,
  now: Date,
): Promise<void> {
  await assertNoUser(db, hazardsOf(before, after), now);
}

async function assertNoUser(db: Transaction, hazards: Hazard[], now: Date): Promise<void> {
  for (const hazard of hazards) {
    const [user] = await findUser(db, hazard, now);
    if (!user) continue;
    throw new AppError(
      'CATALOG_IN_USE',
      `${hazard.refusal}: the organization ${user.id} ${REASONS[hazard.on]}. ${hazard.remedy}`,
      { details: { field: hazard.field, organization_id: user.id } },
    );
  }
}

/** The meters and operations whose usage would make the edit unsafe. */
export function usageAtRisk(before: Catalog, after: Catalog): FenceTarget[] {
  return hazardsOf(before, after).flatMap((hazard): FenceTarget[] => {
    if (hazard.on === 'meter_usage') return [{ meterKey: hazard.meterKey }];
    if (hazard.on !== 'operation_usage') return [];
    return [{ meterKey: hazard.meterKey, operationKey: hazard.operationKey }];
  });
}

/** Keeps a first event from slipping in between an edit's check and its commit. */
export function withoutUsageOf<T>(
  ctx: Context,
  targets: FenceTarget[],
  edit: () => Promise<T>,
): Promise<T> {
  return whileFenced(ctx, targets, mustWait(), edit);
}

/**
 * Checks all but usage again, and keeps it true until the transaction ends. No usage is paused.
 * Overrides and plan changes lock their organization before they read the catalog.
 */
export async function holdUnused(
  tx: Transaction,
  before: Catalog,
  after: Catalog,
  now: Date,
): Promise<void> {
  const hazards = hazardsOf(before, after).filter(({ on }) => !on.endsWith('_usage'));
  if (hazards.length === 0) return;
  // Everyone's changes queue behind us while we wait, so give up soon.
  await tx.$executeRaw`SET LOCAL lock_timeout = '2s'`;
  await holdOrganizationChanges(tx).catch((cause: unknown) => {
    throw isTransientDatabaseError(cause) ? mustWait(cause) : cause;
  });
  await assertNoUser(tx, hazards, now);
}

function mustWait(cause?: unknown): AppError {
  const message = 'This edit must wait for running work, such as an import. Save it again later.';
  return new AppError('SERVICE_UNAVAILABLE', message, { retryAfterSeconds: 5, cause });
}

function findUser(db: Transaction, dependent: Dependent, now: Date): Promise<{ id: string }[]> {
  switch (dependent.on) {
    case 'meter_usage':
      return db.$queryRaw`
        SELECT organization_id AS id FROM usage_counters WHERE meter_key = ${dependent.meterKey}
        UNION ALL SELECT organization_id FROM holds WHERE meter_key = ${dependent.meterKey} LIMIT 1`;
    case 'operation_usage':
      return db.$queryRaw`
        SELECT organization_id AS id FROM (
          SELECT organization_id, meter_key, operation FROM usage_days
          UNION ALL SELECT organization_id, meter_key, operation FROM holds) used
        WHERE meter_key = ${dependent.meterKey} AND operation = ${dependent.operationKey} LIMIT 1`;
    case 'meter_overrides':
      return db.$queryRaw`
        SELECT id FROM organizations
        WHERE overrides->'allowances'->${dependent.meterKey}::text IS NOT NULL LIMIT 1`;
    case 'billed_overrides':
      return db.$queryRaw`
        SELECT id FROM organizations
        WHERE overrides->'allowances'->${dependent.meterKey}::text->>'policy' = 'bill' LIMIT 1`;
    case 'feature_overrides':
      return db.$queryRaw`
        SELECT id FROM organizations
        WHERE overrides->'features'->${dependent.featureKey}::text IS NOT NULL LIMIT 1`;
    case 'plan_records':
      return db.$queryRaw`
        SELECT id FROM (
          SELECT id, plan_key FROM organizations
          UNION ALL SELECT organization_id, managed_plan_key FROM billing_accounts
          UNION ALL SELECT organization_id, unnest(ARRAY[
            plan_key, scheduled_change->>'planKey', pending_change->>'planKey']) FROM subscriptions
        ) named WHERE plan_key = ${dependent.planKey} LIMIT 1`;
    case 'plan_subscribers':
      return db.$queryRaw`
        SELECT organization_id AS id FROM subscriptions
        WHERE status::text = ANY(${LIVE_STATUSES}::text[]) AND ${dependent.planKey}::text
          IN (plan_key, scheduled_change->>'planKey', pending_change->>'planKey') LIMIT 1`;
    case 'plan_checkouts':
      // Only Stripe knows a checkout's plan. It lasts a day, and none begins once a plan is archived.
      return db.$queryRaw`
        SELECT organization_id AS id FROM billing_accounts a, plans p
        WHERE p.key = ${dependent.planKey} AND checkout_expires_at > ${now.toISOString()}::timestamptz
          AND (NOT p.archived OR checkout_expires_at <= p.updated_at + interval '24 hours')
          AND NOT EXISTS (SELECT FROM subscriptions WHERE organization_id = a.organization_id
            AND status::text = ANY(${LIVE_STATUSES}::text[])) LIMIT 1`;
  }
}
