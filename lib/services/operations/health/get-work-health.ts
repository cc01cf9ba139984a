import type { StripeEvent, WebhookDelivery } from '@/lib/infra/database/types';
import { redactSecrets } from '@/lib/infra/log';
import {
  withOrganizationNames,
  type Named,
} from '@/lib/services/accounts/organizations/organization-names';
import { FAILED_EVENTS, listFailedStripeEvents } from '@/lib/services/billing/sync/stripe-events';
import type { Context } from '@/lib/services/context';
import { DEAD_AFTER_SECONDS } from '@/lib/services/operations/worker/heartbeat';

const MAX_LISTED = 100;
const MAX_DELIVERIES = 20;

interface FailedJob {
  id: string;
  name: string;
  organizationId: string | null;
  attempts: number;
  error: string;
  /** Whether an attempt is under way. */
  running: boolean;
  /** Null once it has given up. */
  retryAt: Date | null;
}

type FailedDelivery = WebhookDelivery & { endpoint: { url: string } };

interface WorkCounts {
  workers: number;
  /** Jobs that are due, and that no worker has begun. */
  waitingJobs: number;
  failedJobs: number;
  failedStripeEvents: number;
  /** Messages that the mail server has not taken yet, after at least one attempt. */
  delayedMail: number;
}

export interface WorkHealth extends WorkCounts {
  /** The first hundred of each. Jobs that have given up come first. */
  jobs: FailedJob[];
  stripeEvents: Named<StripeEvent>[];
  /** The latest that failed, to customers' endpoints and to the operator's own. */
  deliveries: Named<FailedDelivery>[];
  mailError: string | null;
}

/** An attempt is counted as it begins, so a job whose last one is running has not given up. */
const GAVE_UP = '(j.locked_at IS NULL AND j.attempts >= j.max_attempts)';
const HAS_FAILED = `(j.last_error IS NOT NULL OR ${GAVE_UP})`;
const DELAYED_MAIL = { nextAttemptAt: { not: null }, error: { not: null } };

export async function countWork({ db }: Context): Promise<WorkCounts> {
  const [jobs] = await db.$queryRawUnsafe<
    [Omit<WorkCounts, 'failedStripeEvents' | 'delayedMail'>]
  >(`
    SELECT
      (SELECT count(*)::int FROM worker_heartbeats
        WHERE seen_at > now() - make_interval(secs => ${DEAD_AFTER_SECONDS})) AS workers,
      count(*) FILTER (WHERE locked_at IS NULL AND run_at <= now() AND attempts < max_attempts)::int
        AS "waitingJobs",
      count(*) FILTER (WHERE ${HAS_FAILED})::int AS "failedJobs"
    FROM graphile_worker.jobs j`);
  return {
    ...jobs,
    failedStripeEvents: await db.stripeEvent.count({ where: FAILED_EVENTS }),
    delayedMail: await db.mailMessage.count({ where: DELAYED_MAIL }),
  };
}

export async function getWorkHealth(ctx: Context): Promise<WorkHealth> {
  // The public view leaves out the payload, which is the only place that names the organization.
  const jobs = await ctx.db.$queryRawUnsafe<FailedJob[]>(`
    SELECT j.id::text, task_identifier AS name, j.attempts::int,
      p.payload->>'organizationId' AS "organizationId",
      coalesce(j.last_error, 'Its worker stopped while running it.') AS error,
      j.locked_at IS NOT NULL AS running,
      CASE WHEN NOT ${GAVE_UP} THEN j.run_at END AS "retryAt"
    FROM graphile_worker.jobs j JOIN graphile_worker._private_jobs p USING (id)
    WHERE ${HAS_FAILED}
    ORDER BY ${GAVE_UP} DESC, j.id DESC LIMIT ${MAX_LISTED}`);
  const events = await listFailedStripeEvents(ctx, MAX_LISTED);
  const deliveries = await ctx.db.webhookDelivery.findMany({
    where: { status: { not: 'succeeded' }, error: { not: null } },
    include: { endpoint: { select: { url: true } } },
    orderBy: { sequence: 'desc' },
    take: MAX_DELIVERIES,
  });
  const mail = await ctx.db.mailMessage.findFirst({ where: DELAYED_MAIL });
  return {
    ...(await countWork(ctx)),
    deliveries: await withOrganizationNames(ctx, deliveries),
    mailError: mail?.error ? redactSecrets(mail.error) : null,
    jobs: jobs.map((job) => ({ ...job, error: redactSecrets(job.error) })),
    stripeEvents: await withOrganizationNames(ctx, events),
  };
}
