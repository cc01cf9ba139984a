import { Command } from 'commander';
import { collectDefaultMetrics } from 'prom-client';
import { loadConfig } from '@/lib/infra/config/config';
import { seedDemo } from '@/lib/sandbox/seed';
import { setCurrentContext, type Context } from '@/lib/services/context';
import { startWorker } from '@/lib/services/jobs/start-worker';
import { openContext } from '@/scripts/server/open-context';
import { listen } from '@/scripts/server/web-server';
import { progress, PROJECT_ROOT, stopRequested, withContext } from './support';

export const startCommand = new Command('start')
  .description('run the portal and the API; with no settings, the demo')
  .option('--dev', 'reload pages and routes as their source changes')
  .action(async ({ dev = false }: { dev?: boolean }) => {
    const config = loadConfig(process.env);
    const stop = stopRequested();
    const server = await listen(config.port, config.host, dev);
    const { ctx, close } = await openContext(config, { projectRoot: PROJECT_ROOT, progress });
    try {
      setCurrentContext(ctx);
      collectDefaultMetrics({ register: ctx.metrics.registry });
      if (config.authProvider === 'demo') await seedDemo(ctx, progress);
      await server.serve(ctx);
      const worker = config.runsWorker ? await startWorker(ctx) : undefined;
      printWelcome(ctx);
      await stop;
      progress('Stopping');
      await server.stop();
      await worker?.stop();
    } finally {
      await close();
    }
  });

export const workerCommand = new Command('worker')
  .description('run background jobs only, beside servers that have HEADROOM_WORKER=off')
  .action(() =>
    withContext(async (ctx) => {
      const stop = stopRequested();
      const worker = await startWorker(ctx);
      console.log('The worker is running.');
      await stop;
      await worker.stop();
    }),
  );

function printWelcome({ config, serviceKey }: Context): void {
  console.log(`\n${config.brand.name} is running at ${config.appUrl}`);
  // A key that the operator chose is theirs to keep out of logs.
  if (config.authProvider === 'demo') {
    console.log(`Service key: ${config.serviceKey ? 'as in HEADROOM_SERVICE_KEY' : serviceKey}`);
    console.log('This is the demo: pick a persona to sign in. Ctrl-C stops it.\n');
  }
}
