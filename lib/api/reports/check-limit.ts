import { z } from 'zod';
import { activeMeters, unknownMeterReason } from '@/lib/domain/catalog/lookup';
import { invalidField } from '@/lib/domain/errors';
import { formatNumber } from '@/lib/domain/format';
import { BOUNDS } from '@/lib/domain/bounds';
import { textSchema } from '@/lib/domain/text';
import type { Caller } from '@/lib/services/accounts/caller';
import type { Context } from '@/lib/services/context';
import { checkUsage } from '@/lib/services/metering/check-usage';
import { readBook } from '@/lib/services/metering/read-book';
import { meterStatus, type MeterStatus } from '@/lib/services/metering/list-meters';

const FREE_ACTIONS = ['read', 'list', 'update', 'delete'];

export const limitQuestionSchema = z.object({
  resource: textSchema().describe("A meter's key."),
  action: textSchema()
    .default('create')
    .describe('`read`, `list`, `update` and `delete` take no units, and so are always allowed.'),
  quantity: z.int().min(1).max(BOUNDS.quantity).default(1),
});

export const limitAnswerSchema = z.object({
  allowed: z.boolean(),
  current_usage: z.int(),
  limit: z.int().nullable().describe('Null is unlimited.'),
  remaining: z.int().nullable(),
  message: z.string(),
});

/** The decision is metering's own, so a cap, a rate limit or a suspension says no here too. */
export async function answerLimitQuestion(
  ctx: Context,
  sender: { caller: Caller; organizationId: string },
  { resource, action, quantity }: z.infer<typeof limitQuestionSchema>,
): Promise<z.infer<typeof limitAnswerSchema>> {
  const book = await readBook(ctx, sender.organizationId);
  const meter = activeMeters(book.catalog).find(({ key }) => key === resource);
  if (!meter) throw invalidField('resource', unknownMeterReason(book.catalog, resource));
  const status = meterStatus(book, meter);
  const verdict = FREE_ACTIONS.includes(action)
    ? undefined
    : await checkUsage(ctx, sender, { meter: meter.key, quantity });
  const refusal = verdict?.status === 'refused' ? verdict.problem : undefined;
  return {
    allowed: !refusal,
    current_usage: status.used,
    limit: status.limit,
    remaining: status.remaining,
    message: refusal?.message ?? describeRoom(book.terms.plan.name, status),
  };
}

function describeRoom(planName: string, { meter, remaining }: MeterStatus): string {
  if (remaining === null) return `The ${planName} plan has no limit on ${meter.unit}.`;
  if (remaining === 0) return `The ${planName} plan includes no more ${meter.unit}.`;
  return `The ${planName} plan has room for ${formatNumber(remaining)} more ${meter.unit}.`;
}
