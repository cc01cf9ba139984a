import { EventEmitter } from 'node:events';
import { Logger, parseCronItems, run, type Task, type WorkerEvents } from 'graphile-worker';
import { createPool } from '@/lib/infra/database/pool';
import { enqueue } from '@/lib/infra/jobs';
import type { Context } from '@/lib/services/context';
import { ALL_JOBS } from './all-jobs';
import type { Job } from './define-job';
import { startHeartbeat } from './heartbeat';

const CONCURRENCY = 8;
const QUEUE_CONNECTIONS = 3;

export interface Worker {
  /** Lets running jobs finish. */
  stop(): Promise<void>;
}

/** @param schedule false leaves sweeps to `runDueWork` */
export async function startWorker(ctx: Context, { schedule = true } = {}): Promise<Worker> {
  const sweeps = ALL_JOBS.flatMap(({ name, cron }) => (cron && schedule ? [{ name, cron }] : []));
  const pgPool = createPool(ctx.directDatabaseUrl, QUEUE_CONNECTIONS, ctx.log);
  const events = new EventEmitter() as WorkerEvents;
  const heartbeat = startHeartbeat(ctx);
  events.on('pool:create', ({ workerPool }) => heartbeat.track(workerPool.id));

  const runner = await run({
    pgPool,
    events,
    concurrency: CONCURRENCY,
    noHandleSignals: true,
    noPreparedStatements: true,
    logger: new Logger(() => (_level, message) => ctx.log.debug(message)),
    taskList: Object.fromEntries(ALL_JOBS.map((job) => [job.name, toTask(ctx, job)])),
    parsedCronItems: parseCronItems(
      sweeps.map(({ name, cron }) => ({ task: name, match: cron, options: { jobKey: name } })),
    ),
  });
  runner.promise.catch((err: unknown) => ctx.log.error({ err }, 'The job worker stopped.'));
  for (const { name } of sweeps) await enqueue(ctx.db, { name }, {}, { key: name });

  return {
    async stop() {
      await runner.stop();
      await heartbeat.stop();
      await pgPool.end();
    },
  };
}

function toTask(ctx: Context, job: Job): Task {
  return async (payload, { job: { attempts, max_attempts } }) => {
    try {
      await job.run(ctx, payload, { number: attempts, isLast: attempts >= max_attempts });
      ctx.metrics.jobs.inc({ job: job.name, outcome: 'succeeded' });
    } catch (err) {
      ctx.metrics.jobs.inc({ job: job.name, outcome: 'failed' });
      ctx.log.warn({ err, job: job.name, attempts }, 'A job failed.');
      throw err;
    }
  };
}
