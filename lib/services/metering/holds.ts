import { AppError } from '@/lib/domain/errors';
import type { Admitted, Settlement } from '@/lib/domain/metering/types';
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
): Promise<Admitted & { organizationId: string }> {
  const { organizationId, usage } = await addressOne(ctx, sender, event);
  const command = { type: 'hold', usage, expiresInSeconds } as const;
  return { ...(await runOrThrow(ctx, { organizationId, command })), organizationId };
}

export async function settleHold(
  ctx: Context,
  sender: Sender,
  settlement: Settlement,
  naming: Naming,
): Promise<Admitted> {
  const { organizationId, testKey } = await findOwner(ctx, sender, naming);
  return runOrThrow(ctx, { organizationId, command: { type: 'settle', testKey, ...settlement } });
}

export async function releaseHold(ctx: Context, sender: Sender, holdId: string): Promise<Admitted> {
  const { organizationId, testKey } = await findOwner(ctx, sender, {});
  return runOrThrow(ctx, { organizationId, command: { type: 'release', testKey, holdId } });
}

async function findOwner(
  ctx: Context,
  sender: Sender,
  naming: Naming,
): Promise<{ organizationId: string; testKey: boolean }> {
  const customer = findCustomer(sender, await verifyCustomerKeys(ctx, sender, [naming]), naming);
  if ('code' in customer) throw AppError.from(customer);
  return { organizationId: customer.organizationId, testKey: customer.key?.test ?? false };
}
