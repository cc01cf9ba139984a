import type { Transaction } from './database/types';

/** Names a job and its payload, apart from its handler, so that enqueuing imports no handler. */
export interface JobType<Payload> {
  name: string;
  /** The default, 25 attempts with growing pauses, spans about three days. */
  maxAttempts?: number;
  /** Never set: it only carries the payload's type. */
  payload?: Payload;
}

export interface EnqueueOptions {
  /** A waiting job with the same key is replaced. */
  key?: string;
  /** Jobs in one queue run one at a time. */
  queue?: string;
  /** By the database's clock, which the sandbox does not move. */
  delaySeconds?: number;
}

/** Call it in the transaction that causes the job: both happen, or neither. */
export async function enqueue<Payload>(
  tx: Transaction,
  job: JobType<Payload>,
  payload: Payload,
  { key, queue, delaySeconds = 0 }: EnqueueOptions = {},
): Promise<void> {
  await tx.$executeRaw`
    SELECT graphile_worker.add_job(
      ${job.name}, ${JSON.stringify(payload)}::json,
      queue_name := ${queue ?? null}::text,
      run_at := now() + make_interval(secs => ${delaySeconds}::float8),
      max_attempts := ${job.maxAttempts ?? 25}::int,
      job_key := ${key ?? null}::text)`;
}
