import { AppError } from '@/lib/domain/errors';
import type { Admitted, Closer, Settlement } from '@/lib/domain/metering/types';
import type { Context } from '@/lib/services/context';
import { findCustomer, verifyCustomerKeys, type Sender } from './address-usage';
import type { SentEvent } from './event-schema';
import { addressOne } from './record-events';
import { runOrThrow } from './group-commit';

type Naming = Pick<SentEvent, 'api_key'>;

export async function placeHold(
  ctx: Context,
  sender: Sender,
  event: SentEvent,
  expiresInSeconds: number,
): Promise<Admitted> {
  const { organizationId, usage } = await addressOne(ctx, sender, event);
  const command = { type: 'hold', usage, expiresInSeconds } as const;
  return runOrThrow(ctx, { organizationId, command });
}

export async function settleHold(
  ctx: Context,
  sender: Sender,
  settlement: Settlement,
  naming: Naming,
): Promise<Admitted> {
  const { organizationId, by } = await findOwner(ctx, sender, naming);
  return runOrThrow(ctx, { organizationId, command: { type: 'settle', by, ...settlement } });
}

export async function releaseHold(ctx: Context, sender: Sender, holdId: string): Promise<Admitted> {
  const { organizationId, by } = await findOwner(ctx, sender, {});
  return runOrThrow(ctx, { organizationId, command: { type: 'release', by, holdId } });
}

async function findOwner(
  ctx: Context,
  sender: Sender,
  naming: Naming,
): Promise<{ organizationId: string; by: Closer }> {
  const customer = findCustomer(sender, await verifyCustomerKeys(ctx, sender, [naming]), naming);
  if ('code' in customer) throw AppError.from(customer);
  const by = { testKey: customer.key?.test ?? false, operator: sender.caller.type === 'service' };
  return { organizationId: customer.organizationId, by };
}
