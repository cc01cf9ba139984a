// The shapes that several sandbox routes share.
import { z } from 'zod';
import type { Context } from '@/lib/services/context';
import { listMail } from '@/lib/services/notifications/mail/outbox';
import type { SandboxClock } from './clock';
import { CLOCK_STEPS, listClockSteps } from './demo-clock';

const MAX_MESSAGES = 500;

export const clockSchema = z.object({ now: z.string(), frozen: z.boolean() });

export function presentClock({ clock }: Context): z.infer<typeof clockSchema> {
  return { now: clock.now().toISOString(), frozen: (clock as SandboxClock).isFrozen() };
}

export const demoClockSchema = clockSchema.extend({
  steps: z.array(
    z.object({ step: z.enum(CLOCK_STEPS), label: z.string(), to: z.string().nullable() }),
  ),
});

export async function presentDemoClock(
  ctx: Context,
  organizationId: string,
): Promise<z.infer<typeof demoClockSchema>> {
  const steps = await listClockSteps(ctx, organizationId);
  return {
    ...presentClock(ctx),
    steps: steps.map((step) => ({ ...step, to: step.to?.toISOString() ?? null })),
  };
}

export const inboxSchema = z.object({
  messages: z
    .array(z.object({ to: z.string(), subject: z.string(), text: z.string(), sent_at: z.string() }))
    .describe(`The latest ${MAX_MESSAGES}, newest first.`),
});

export async function presentInbox(
  ctx: Context,
  organizationId?: string,
): Promise<z.infer<typeof inboxSchema>> {
  const mail = await listMail(ctx, { organizationId, pageSize: MAX_MESSAGES });
  return {
    messages: mail.map(({ recipient, subject, text, createdAt }) => ({
      to: recipient,
      subject,
      text,
      sent_at: createdAt.toISOString(),
    })),
  };
}
