import { z } from 'zod';
import { AppError, validationProblem } from '@/lib/domain/errors';
import { refuse, type Admitted, type Verdict } from '@/lib/domain/metering/types';
import type { Context } from '@/lib/services/context';
import {
  addressUsage,
  verifyCustomerKeys,
  type AddressedUsage,
  type Sender,
} from './address-usage';
import { eventSchema, type SentEvent } from './event-schema';
import { runCommands, runOrThrow, type AddressedCommand, type RunOptions } from './group-commit';

const compiledEventSchema = z.compile(eventSchema);

export async function addressOne(
  ctx: Context,
  sender: Sender,
  event: SentEvent,
): Promise<AddressedUsage> {
  const addressed = addressUsage(sender, await verifyCustomerKeys(ctx, sender, [event]), event);
  if ('code' in addressed) throw AppError.from(addressed);
  return addressed;
}

/** Throws a refusal as an error. */
export async function recordEvent(
  ctx: Context,
  sender: Sender,
  event: SentEvent,
): Promise<Admitted> {
  const { organizationId, usage } = await addressOne(ctx, sender, event);
  return runOrThrow(ctx, { organizationId, command: { type: 'record', usage } });
}

/** Decides events in order, with one verdict each. A malformed one is refused by itself. */
export async function recordEvents(
  ctx: Context,
  sender: Sender,
  sent: unknown[],
  options?: RunOptions,
): Promise<Verdict[]> {
  const parsed = sent.map((event) => compiledEventSchema.safeParse(event));
  const keys = await verifyCustomerKeys(
    ctx,
    sender,
    parsed.flatMap(({ data }) => data ?? []),
  );
  const commands: AddressedCommand[] = [];
  const early = parsed.map(({ data, error }) => {
    const addressed = data ? addressUsage(sender, keys, data) : validationProblem(error, 'event');
    if ('code' in addressed) return refuse(addressed);
    const { organizationId, usage } = addressed;
    commands.push({ organizationId, command: { type: 'record', usage } });
    return undefined;
  });
  const decided = (await runCommands(ctx, commands, options)).values();
  return early.map((refusal) => refusal ?? (decided.next().value as Verdict));
}
