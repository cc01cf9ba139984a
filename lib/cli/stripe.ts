import { Command } from 'commander';
import { AppError } from '@/lib/domain/errors';
import { isLoopbackHost } from '@/lib/infra/loopback';
import { registerWebhook, webhookUrl } from '@/lib/services/billing/setup/register-webhook';
import { syncCatalogToStripe } from '@/lib/services/billing/setup/sync-catalog';
import type { Context } from '@/lib/services/context';
import { withContext } from './support';

async function setUp(ctx: Context, replace: boolean): Promise<void> {
  const { products, prices } = await syncCatalogToStripe(ctx);
  console.log(`Stripe has the catalog's ${products} products, ${prices} prices and the portal.`);
  if (ctx.config.gateway === 'mock') {
    return console.log('The simulator stands in for Stripe, and needs no webhook endpoint.');
  }
  const url = webhookUrl(ctx);
  if (isLoopbackHost(new URL(url).host)) {
    return console.log(
      `Stripe cannot reach ${url}, so no webhook endpoint was registered. Either set APP_URL to\n` +
        "a public address and run this again, or forward events with Stripe's CLI and set\n" +
        `STRIPE_WEBHOOK_SECRET to the secret that it prints:\n\n  stripe listen --forward-to ${url}`,
    );
  }
  const secret = await registerWebhook(ctx, { replace });
  console.log(
    secret === null
      ? `${url} is registered already, and its secret is unchanged.\nIf the secret is lost, run this again with --new-secret.`
      : `Registered ${url}. Stripe shows its secret only once, so set it now:\n\nSTRIPE_WEBHOOK_SECRET=${secret}`,
  );
}

const setupCommand = new Command('setup')
  .description("create Stripe's products, prices, portal configuration and webhook endpoint")
  .option('--new-secret', 'replace the webhook endpoint, and print its new secret')
  .action(async ({ newSecret = false }: { newSecret?: boolean }) => {
    // This command is where the secret comes from, so the configuration cannot have it yet.
    if (process.env.STRIPE_SECRET_KEY) process.env.STRIPE_WEBHOOK_SECRET ||= 'not-issued-yet';
    await withContext((ctx) => setUp(ctx, newSecret)).catch((error: unknown) => {
      // An operator is helped by Stripe's own words, which customers are spared.
      throw error instanceof AppError && error.cause instanceof Error ? error.cause : error;
    });
  });

export const stripeCommand = new Command('stripe')
  .description('set up the Stripe account')
  .addCommand(setupCommand);
