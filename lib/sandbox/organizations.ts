import { isOnOffer, isSold, resolvePurchase } from '@/lib/domain/billing/plan-change';
import type { Interval } from '@/lib/domain/billing/subscription';
import { findPlan } from '@/lib/domain/catalog/lookup';
import { AppError } from '@/lib/domain/errors';
import type { Role } from '@/lib/domain/roles';
import { newId } from '@/lib/infra/ids';
import type { Actor } from '@/lib/services/accounts/caller';
import { ensureCustomer } from '@/lib/services/billing/checkout/ensure-customer';
import { assignManagedPlan } from '@/lib/services/billing/subscription/managed-plan';
import { getCatalog } from '@/lib/services/catalog/get-catalog';
import type { Context } from '@/lib/services/context';
import { issueKey } from '@/lib/services/accounts/keys/issue-key';
import { ensureOrganization } from '@/lib/services/accounts/organizations/ensure-organization';
import { getOrganization } from '@/lib/services/accounts/organizations/get-organization';
import { issueSession } from './sessions';
import { settleStripe } from './settle';
import { payCheckout, setCard } from './stripe/customer-actions';
import type { Card } from './stripe/records';
import { stripeSimulator } from './stripe/simulator';
import { subscribeWithGoodCard } from './subscribe';
import { withWorker } from './worker';

export interface SandboxOrganization {
  id: string;
  keys: Record<Role | 'test', string>;
  sessions: { admin: string; member: string };
}

/** Its mail reaches the sandbox inbox under an address of its own. */
export async function createSyntheticOrganization(
  ctx: Context,
  id: string,
  name: string,
): Promise<void> {
  await ensureOrganization(ctx, id, name);
  const billingEmail = `${id.replaceAll('_', '-')}@example.com`;
  await ctx.db.organization.update({ where: { id }, data: { billingEmail } });
}

/** A plan that is sold is bought, with no trial. Any other is assigned, as an admin would. */
export async function createSandboxOrganization(
  ctx: Context,
  actor: Actor,
  { name, planKey, interval }: { name: string; planKey?: string; interval?: Interval },
): Promise<SandboxOrganization> {
  const catalog = await getCatalog(ctx);
  const plan = findPlan(catalog, planKey ?? catalog.defaultPlanKey);
  if (!plan || plan.archived) throw new AppError('INVALID_PLAN', `There is no plan "${planKey}".`);
  const isDefault = plan.key === catalog.defaultPlanKey;
  const bought = isOnOffer(plan) && isSold(catalog, plan);
  // Refuses an interval that the plan is not sold by, before anything is made.
  if (bought) resolvePurchase(catalog, { planKey: plan.key, interval });

  const id = newId('org');
  await createSyntheticOrganization(ctx, id, name);
  if (bought) await subscribeWithGoodCard(ctx, id, { planKey: plan.key, interval, trial: false });
  else if (!isDefault) await assignManagedPlan(ctx, actor, id, plan.key);
  if (bought) await stripeSimulator(ctx).webhooks.flush();

  const keys = await ctx.db.$transaction(async (tx) => {
    const key = async (role: Role, test = false): Promise<string> => {
      const spec = { name: `Sandbox ${test ? 'test' : role}`, role, test };
      return (await issueKey(ctx, tx, actor, id, spec)).secret;
    };
    return {
      account_admin: await key('account_admin'),
      billing: await key('billing'),
      ingest: await key('ingest'),
      viewer: await key('viewer'),
      test: await key('ingest', true),
    };
  });
  const session = (role: Role, userName: string): Promise<string> => {
    const organization = { organizationId: id, organizationName: name };
    return issueSession(ctx, {
      ...organization,
      userId: newId('user'),
      userName,
      role,
      systemAdmin: false,
    });
  };
  return {
    id,
    keys,
    sessions: {
      admin: await session('account_admin', 'Sandbox admin'),
      member: await session('viewer', 'Sandbox member'),
    },
  };
}

/** Returns once Headroom has heard of the change and acted on it. */
export async function setSandboxCard(
  ctx: Context,
  organizationId: string,
  card: Card | 'none',
): Promise<void> {
  await getOrganization(ctx.db, organizationId);
  await actAndSettle(ctx, async () =>
    setCard(stripeSimulator(ctx), await ensureCustomer(ctx, organizationId), card),
  );
}

/** Returns once Headroom has heard of the payment and acted on it. */
export async function paySandboxCheckout(
  ctx: Context,
  sessionId: string,
  card: Card,
): Promise<'paid' | 'declined'> {
  const outcome = await actAndSettle(ctx, () => payCheckout(stripeSimulator(ctx), sessionId, card));
  return outcome === 'ok' ? 'paid' : 'declined';
}

function actAndSettle<T>(ctx: Context, act: () => Promise<T>): Promise<T> {
  return withWorker(ctx, async () => {
    const result = await act();
    await settleStripe(ctx);
    return result;
  });
}
