import { DAY_MS } from '@/lib/domain/time';
import type { MailMessage } from '@/lib/infra/database/types';
import { newId } from '@/lib/infra/ids';
import { enqueue, type EnqueueOptions, type JobType } from '@/lib/infra/jobs';
import type { Context } from '@/lib/services/context';

const KEEP_DAYS = 400;

export const SEND_MAIL: JobType<object> = { name: 'send-mail' };

/** One queue: no two instances send the same message, and a stalled server holds one worker slot. */
export function wakeMailer(ctx: Context, options?: EnqueueOptions): Promise<void> {
  return enqueue(ctx.db, SEND_MAIL, {}, { ...options, queue: 'mail' });
}

export interface NewMail {
  eventId: string;
  recipients: string[];
  subject: string;
  text: string;
}

/** One message for each recipient, however often it is called with the event. */
export async function queueMail(
  ctx: Context,
  organizationId: string,
  { recipients, ...mail }: NewMail,
): Promise<void> {
  const createdAt = ctx.clock.now();
  const sendable = ctx.config.smtpUrl !== undefined;
  const distinct = new Map(recipients.map((recipient) => [recipient.toLowerCase(), recipient]));
  await ctx.db.mailMessage.createMany({
    data: [...distinct.values()].map((recipient) => ({
      ...mail,
      organizationId,
      id: newId('mail'),
      recipient,
      status: sendable ? 'pending' : 'unsent',
      nextAttemptAt: sendable ? createdAt : null,
      createdAt,
    })),
    skipDuplicates: true,
  });
  if (sendable && distinct.size > 0) await wakeMailer(ctx);
}

/** Newest first. Without `organizationId` it lists every organization's. */
export function listMail(
  ctx: Context,
  { organizationId, pageSize }: { organizationId?: string; pageSize: number },
): Promise<MailMessage[]> {
  return ctx.db.mailMessage.findMany({
    where: { organizationId },
    orderBy: { sequence: 'desc' },
    take: pageSize,
  });
}

/** A message that is still waiting is never removed. */
export async function forgetOldMail(ctx: Context): Promise<void> {
  const oldest = new Date(ctx.clock.now().getTime() - KEEP_DAYS * DAY_MS);
  await ctx.db.mailMessage.deleteMany({
    where: { nextAttemptAt: null, createdAt: { lt: oldest } },
  });
}
