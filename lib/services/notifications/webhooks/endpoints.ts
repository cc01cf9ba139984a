import { AppError, invalidField, notFound } from '@/lib/domain/errors';
import { termsOf } from '@/lib/domain/terms';
import { urlFault } from '@/lib/domain/webhooks/address-rule';
import type { WebhookEventType } from '@/lib/domain/webhooks/events';
import type { Transaction, WebhookEndpoint } from '@/lib/infra/database/types';
import { newId } from '@/lib/infra/ids';
import { newSigningSecret, standardForm } from '@/lib/infra/webhooks/signature';
import { recordAudit } from '@/lib/services/accounts/record-audit';
import type { Actor } from '@/lib/services/accounts/caller';
import { getCatalog } from '@/lib/services/catalog/get-catalog';
import type { Context } from '@/lib/services/context';
import { lockOrganization } from '@/lib/services/accounts/organizations/lock-organization';
import { webhookNetwork } from './attempt-delivery';

/** Stands in for an organization's id on the operator's endpoints, which hear of all of them. */
export const OPERATOR = '';

/** Whatever the plan allows, since each event is sent to each. */
const MAX_ENDPOINTS = 100;

export type EndpointSummary = Omit<WebhookEndpoint, 'secret' | 'leasedUntil'>;

const PRIVATE_FIELDS = { secret: true, leasedUntil: true } as const;

export interface NewEndpoint {
  url: string;
  events: WebhookEventType[];
  secret?: string;
}

export function listEndpoints(ctx: Context, organizationId: string): Promise<EndpointSummary[]> {
  return ctx.db.webhookEndpoint.findMany({
    where: { organizationId },
    omit: PRIVATE_FIELDS,
    orderBy: [{ createdAt: 'asc' }, { url: 'asc' }, { id: 'asc' }],
  });
}

export async function findEndpoint(
  db: Transaction,
  organizationId: string,
  id: string,
): Promise<WebhookEndpoint> {
  const endpoint = await db.webhookEndpoint.findFirst({ where: { organizationId, id } });
  if (!endpoint) throw notFound('webhook endpoint');
  return endpoint;
}

/** The secret is returned this once. */
export async function createEndpoint(
  ctx: Context,
  actor: Actor,
  organizationId: string,
  { url, events, secret = newSigningSecret() }: NewEndpoint,
): Promise<EndpointSummary & { secret: string }> {
  const fault = urlFault(url, webhookNetwork(ctx).allowLoopback);
  if (fault) throw invalidField('url', fault);
  return ctx.db.$transaction(async (tx) => {
    await assertRoom(ctx, tx, organizationId);
    const after = { url: new URL(url).href, events: [...new Set(events)] };
    const endpoint = await tx.webhookEndpoint.create({
      data: {
        organizationId,
        id: newId('wh'),
        ...after,
        secret: ctx.vault.seal(secret),
        createdAt: ctx.clock.now(),
      },
      omit: PRIVATE_FIELDS,
    });
    await recordAudit(ctx, tx, {
      actor,
      organizationId: organizationId || null,
      action: 'webhook.created',
      target: endpoint.id,
      after: audited(endpoint),
    });
    return { ...endpoint, secret: standardForm(secret) };
  });
}

/** Its deliveries go with it, those that are waiting too. */
export function deleteEndpoint(
  ctx: Context,
  actor: Actor,
  organizationId: string,
  id: string,
): Promise<void> {
  return ctx.db.$transaction(async (tx) => {
    const endpoint = await findEndpoint(tx, organizationId, id);
    const { count } = await tx.webhookEndpoint.deleteMany({ where: { organizationId, id } });
    if (count === 0) throw notFound('webhook endpoint');
    await recordAudit(ctx, tx, {
      actor,
      organizationId: organizationId || null,
      action: 'webhook.deleted',
      target: id,
      before: audited(endpoint),
    });
  });
}

async function assertRoom(ctx: Context, tx: Transaction, organizationId: string): Promise<void> {
  const organization =
    organizationId === OPERATOR ? undefined : await lockOrganization(tx, organizationId);
  const plan =
    organization && termsOf(await getCatalog(ctx, tx), organization, ctx.clock.now()).plan;
  const count = await tx.webhookEndpoint.count({ where: { organizationId } });
  if (plan && plan.maxWebhookEndpoints !== null && count >= plan.maxWebhookEndpoints) {
    throw new AppError(
      'PLAN_QUOTA_EXCEEDED',
      `The ${plan.name} plan's limit on webhook endpoints is ${plan.maxWebhookEndpoints}. Delete one, or change plan.`,
    );
  }
  if (count >= MAX_ENDPOINTS) {
    throw new AppError(
      'LIMIT_REACHED',
      `There can be ${MAX_ENDPOINTS} webhook endpoints. Delete one first.`,
    );
  }
}

/** More roles read the audit log than manage endpoints, and a path or query often holds a token. */
function audited({ url, events }: EndpointSummary): { origin: string; events: string[] } {
  return { origin: new URL(url).origin, events };
}
