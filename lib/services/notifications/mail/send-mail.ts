import { MINUTE_MS } from '@/lib/domain/time';
import type { MailMessage } from '@/lib/infra/database/types';
import { createMailer, type SendFailure } from '@/lib/infra/mail/mailer';
import type { Context } from '@/lib/services/context';
import type { Attempt } from '@/lib/services/define-job';
import { wakeMailer } from './outbox';

const BATCH = 20;
const FIRST_PAUSE_MS = 5000;
const REFUSED_PAUSE_MS = 30 * MINUTE_MS;
/** Three days of them: "no such recipient" is also what a badly set up relay says. */
const MAX_REFUSALS = 144;

export async function sendDueMail(
  ctx: Context,
  _payload: object,
  { stopping }: Attempt,
): Promise<void> {
  if (!ctx.config.smtpUrl) return;
  const mailer = await createMailer(ctx.config.smtpUrl, ctx.config);
  const due = await ctx.db.mailMessage.findMany({
    where: dueNow(ctx),
    orderBy: [{ attempts: 'asc' }, { sequence: 'asc' }],
    take: BATCH,
  });
  for (const message of due) {
    if (stopping?.aborted) return wakeMailer(ctx);
    const failure = await mailer.send(message);
    await recordAttempt(ctx, message, failure);
    if (failure && !failure.refused) return postponeAll(ctx, message.attempts);
  }
  if (due.length === BATCH) await wakeMailer(ctx);
}

export async function sweepMail(ctx: Context): Promise<void> {
  const due = await ctx.db.mailMessage.findFirst({ where: dueNow(ctx), select: { id: true } });
  if (due) await wakeMailer(ctx);
}

function dueNow(ctx: Context): { nextAttemptAt: { lte: Date } } {
  return { nextAttemptAt: { lte: ctx.clock.now() } };
}

async function recordAttempt(
  ctx: Context,
  { organizationId, id, attempts, nextAttemptAt }: MailMessage,
  failure?: SendFailure,
): Promise<void> {
  if (failure) ctx.log.warn({ mailId: id, reason: failure.reason }, 'A message was not sent.');
  const givenUp = failure?.permanent && attempts + 1 >= MAX_REFUSALS;
  const status = !failure ? 'sent' : givenUp ? 'rejected' : 'pending';
  const retryAt = failure?.refused
    ? new Date(ctx.clock.now().getTime() + REFUSED_PAUSE_MS)
    : nextAttemptAt;
  await ctx.db.mailMessage.updateMany({
    where: { organizationId, id },
    data: {
      status,
      attempts: { increment: 1 },
      error: failure?.reason.replaceAll('\0', '') ?? null,
      nextAttemptAt: status === 'pending' ? retryAt : null,
    },
  });
}

/** While the server is away, one message at a time finds out whether it is back. */
async function postponeAll(ctx: Context, attempts: number): Promise<void> {
  const pauseMs = Math.min(FIRST_PAUSE_MS * 2 ** attempts, MINUTE_MS);
  await ctx.db.mailMessage.updateMany({
    where: dueNow(ctx),
    data: { nextAttemptAt: new Date(ctx.clock.now().getTime() + pauseMs) },
  });
  await wakeMailer(ctx, { key: 'mail-server-away', delaySeconds: pauseMs / 1000 });
}
