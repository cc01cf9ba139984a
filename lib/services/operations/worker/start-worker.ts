import { EventEmitter } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  Logger,
  parseCronItems,
  run,
  type RunnerOptions,
  type Task,
  type WorkerEvents,
} from 'graphile-worker';
import { createPool } from '@/lib/infra/database/pool';
import { enqueue } from '@/lib/infra/jobs';
import type { Context } from '@/lib/services/context';
import { ALL_JOBS } from './all-jobs';
import type { Job } from '@/lib/services/define-job';
import { startHeartbeat } from './heartbeat';

const CONCURRENCY = 8;
const QUEUE_CONNECTIONS = 3;
const RESTART_PAUSE_MS = 2000;

export interface Worker {
  /** Lets running jobs finish, and asks long ones to cut their work short. */
  stop(): Promise<void>;
}

/** @param schedule false leaves sweeps to `runDueWork` */
export async function startWorker(ctx: Context, { schedule = true } = {}): Promise<Worker> {
  const sweeps = ALL_JOBS.flatMap(({ name, cron }) => (cron && schedule ? [{ name, cron }] : []));
  const pgPool = createPool(
    ctx.directDatabaseUrl,
    QUEUE_CONNECTIONS,
    ctx.log,
    ctx.config.database.timeoutMs,
  );
  const events = new EventEmitter() as WorkerEvents;
  const running = new Set<string>();
  const stopping = new AbortController();
  const heartbeat = startHeartbeat(ctx, running);
  events.on('pool:create', ({ workerPool }) => heartbeat.track(workerPool.id));

  const options: RunnerOptions = {
    pgPool,
    events,
    concurrency: CONCURRENCY,
    noHandleSignals: true,
    noPreparedStatements: true,
    // Unbatched, a job's result is written with no one waiting for it, and an outage at that moment
    // ends the process.
    preset: { worker: { completeJobBatchDelay: 0, failJobBatchDelay: 0 } },
    logger: new Logger(() => (_level, message) => ctx.log.debug(message)),
    taskList: Object.fromEntries(
      ALL_JOBS.map((job) => [job.name, toTask(ctx, job, running, stopping.signal)]),
    ),
    parsedCronItems: parseCronItems(
      sweeps.map(({ name, cron }) => ({ task: name, match: cron, options: { jobKey: name } })),
    ),
  };
  const runner = await keepRunning(ctx, options);
  for (const { name } of sweeps) await enqueue(ctx.db, { name }, {}, { key: name });

  return {
    async stop() {
      stopping.abort();
      await runner.stop();
      await heartbeat.stop();
      await pgPool.end();
    },
  };
}

/** graphile-worker gives up when the database stays away, so start it again until told to stop. */
async function keepRunning(ctx: Context, options: RunnerOptions): Promise<Worker> {
  let runner = await run(options);
  let stopping = false;
  const complain = (err: unknown): void => ctx.log.warn({ err }, 'The job worker has stopped.');
  const supervising = (async () => {
    while (!stopping) {
      await runner.promise.catch(complain);
      if (!stopping) await sleep(RESTART_PAUSE_MS);
      if (!stopping) runner = (await run(options).catch(complain)) ?? runner;
    }
  })();
  // Stopping a runner that has ended by itself throws.
  const halt = (): Promise<void> => runner.stop().catch(() => {});
  return {
    async stop() {
      stopping = true;
      await halt();
      await supervising;
      await halt();
    },
  };
}

function toTask(ctx: Context, job: Job, running: Set<string>, stopping: AbortSignal): Task {
  return async (payload, { job: { id, attempts, max_attempts } }) => {
    running.add(id);
    try {
      await job.run(ctx, payload, { number: attempts, isLast: attempts >= max_attempts, stopping });
      ctx.metrics.jobs.inc({ job: job.name, outcome: 'succeeded' });
    } catch (err) {
      ctx.metrics.jobs.inc({ job: job.name, outcome: 'failed' });
      ctx.log.warn({ err, job: job.name, attempts }, 'A job failed.');
      throw err;
    } finally {
      running.delete(id);
    }
  };
}
