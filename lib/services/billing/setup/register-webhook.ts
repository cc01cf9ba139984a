import { API_VERSION } from '@/lib/infra/stripe/client';
import {
  createWebhookEndpoint,
  deleteWebhookEndpoint,
  findWebhookEndpoints,
  repairWebhookEndpoint,
  WEBHOOK_PATH,
} from '@/lib/infra/stripe/webhooks';
import { withGateway } from '@/lib/services/billing/gateway';
import type { Context } from '@/lib/services/context';

export function webhookUrl({ config }: Context): string {
  return `${config.appUrl}${WEBHOOK_PATH}`;
}

/**
 * Keeps an endpoint that is there, so that its secret stays valid. An endpoint's API version and
 * secret cannot be changed or read, so another version, or `replace`, makes a new one.
 * @returns the signing secret of a new endpoint, and null for one that was kept
 */
export function registerWebhook(ctx: Context, { replace = false } = {}): Promise<string | null> {
  return withGateway(ctx, async ({ stripe }) => {
    const existing = await findWebhookEndpoints(stripe, webhookUrl(ctx));
    const kept = !replace && existing.find(({ apiVersion }) => apiVersion === API_VERSION);
    if (kept) {
      await repairWebhookEndpoint(stripe, kept.id);
      return null;
    }
    const secret = await createWebhookEndpoint(stripe, webhookUrl(ctx));
    for (const { id } of existing) await deleteWebhookEndpoint(stripe, id);
    return secret;
  });
}
