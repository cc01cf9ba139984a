import { Command } from 'commander';
import { collectDefaultMetrics } from 'prom-client';
import { loadConfig, type Config } from '@/lib/infra/config/config';
import { seedDemo } from '@/lib/sandbox/seed';
import { stripeSimulator } from '@/lib/sandbox/stripe/simulator';
import { setCurrentContext, type Context } from '@/lib/services/context';
import { startWorker } from '@/lib/services/operations/worker/start-worker';
import { consumeStream } from '@/lib/services/metering/stream/consume-stream';
import { claimDataFolder } from '@/lib/server/claim-data-folder';
import { openContext } from '@/lib/server/open-context';
import { listen } from '@/lib/server/web-server';
import { progress, PROJECT_ROOT, stopRequested, withContext } from './support';

export function createStartCommand(buildPages: () => Promise<void>): Command {
  return new Command('start')
    .description('run the portal and the API; with no settings, the demo')
    .option('--dev', 'reload pages and routes as their source changes')
    .action(async ({ dev = false }: { dev?: boolean }) => {
      const config = loadConfig(process.env);
      if (config.database.url === undefined) claimDataFolder(config.database.dataDir);
      if (!dev) await buildPages();
      await serve(config, dev);
    });
}

export const workerCommand = new Command('worker')
  .description('run background work only, beside servers that have HEADROOM_WORKER=off')
  .action(() =>
    withContext(async (ctx) => {
      const stop = stopRequested();
      const stopWork = await startBackgroundWork(ctx);
      console.log('The worker is running.');
      await stop;
      await stopWork();
    }),
  );

async function serve(config: Config, dev: boolean): Promise<void> {
  const stop = stopRequested();
  const server = await listen(config.port, config.host, dev);
  const { ctx, close } = await openContext(config, { projectRoot: PROJECT_ROOT, progress });
  try {
    setCurrentContext(ctx);
    collectDefaultMetrics({ register: ctx.metrics.registry });
    if (config.authProvider === 'demo') await seedDemo(ctx, progress);
    const stopWork = config.runsWorker ? await startBackgroundWork(ctx) : undefined;
    await server.serve(PROJECT_ROOT);
    printWelcome(ctx);
    await stop;
    progress('Stopping');
    if (config.gateway === 'mock') await stripeSimulator(ctx).webhooks.close();
    await server.stop();
    await stopWork?.();
  } finally {
    await close();
  }
}

/** Returns the function that stops it, once what is under way has finished. */
async function startBackgroundWork(ctx: Context): Promise<() => Promise<unknown>> {
  const worker = await startWorker(ctx);
  const stream = ctx.config.redisUrl ? await consumeStream(ctx, ctx.config.redisUrl) : undefined;
  return () => Promise.all([worker.stop(), stream?.stop()]);
}

function printWelcome({ config, serviceKey }: Context): void {
  const lines = [`${config.brand.name} is running at ${config.appUrl}`];
  if (config.authProvider === 'demo') {
    // A key that the operator chose is theirs to keep out of logs.
    lines.push(`Service key: ${config.serviceKey ? 'as in HEADROOM_SERVICE_KEY' : serviceKey}`);
    lines.push('This is the demo: pick a persona to sign in. Ctrl-C stops it.');
  }
  console.log(`\n${lines.join('\n')}\n`);
}
