import type { JobType } from '@/lib/infra/jobs';
import type { Context } from './context';

export type OrganizationJob = JobType<{ organizationId: string }>;

export interface Attempt {
  /** From 1. */
  number: number;
  isLast: boolean;
  /** Aborted when the process wants to stop. A long job then leaves the rest to its next run. */
  stopping?: AbortSignal;
}

export interface Job {
  name: string;
  /** Set for a sweep: a job that looks for whatever is due by the injected clock. */
  cron?: string;
  run(ctx: Context, payload: unknown, attempt: Attempt): Promise<unknown>;
}

/** A job can run more than once, so its handler must be safe to repeat. Throwing retries it. */
export function handleJob<Payload>(
  { name }: JobType<Payload>,
  run: (ctx: Context, payload: Payload, attempt: Attempt) => Promise<unknown>,
): Job {
  return { name, run: (ctx, payload, attempt) => run(ctx, payload as Payload, attempt) };
}

/** Sweeps also run at each start, which catches up after downtime, and when the sandbox clock moves. */
export function defineSweep(
  name: string,
  cron: string,
  run: (ctx: Context, stopping?: AbortSignal) => Promise<unknown>,
): Job {
  return { name, cron, run: (ctx, _payload, { stopping }) => run(ctx, stopping) };
}
