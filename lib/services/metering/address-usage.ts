import { fieldProblem, type Problem } from '@/lib/domain/errors';
import type { UsageRequest } from '@/lib/domain/metering/types';
import { hasRole } from '@/lib/domain/roles';
import { mayActFor, type Caller, type KeyCaller } from '@/lib/services/accounts/caller';
import type { Context } from '@/lib/services/context';
import { verifyApiKey } from '@/lib/services/accounts/keys/verify-key';
import type { SentEvent } from './event-schema';

/** Who is reporting, and for whom unless an event says otherwise. */
export interface Sender {
  caller: Caller;
  organizationId: string | undefined;
}

export interface AddressedUsage {
  organizationId: string;
  usage: UsageRequest;
}

type Naming = Pick<SentEvent, 'organization_id' | 'api_key'>;

export type CustomerKeys = Map<string, KeyCaller | undefined>;

/** Looks up the customer keys by which the service key names organizations. */
export async function verifyCustomerKeys(
  ctx: Context,
  { caller }: Sender,
  events: Naming[],
): Promise<CustomerKeys> {
  const keys: CustomerKeys = new Map();
  if (caller.type !== 'service') return keys;
  const secrets = new Set(events.flatMap(({ api_key }) => api_key ?? []));
  await Promise.all(
    [...secrets].map(async (secret) => keys.set(secret, await verifyApiKey(ctx, secret))),
  );
  return keys;
}

/** The organization that a request is for, and the API key that it counts against. */
export function findCustomer(
  { caller, organizationId }: Sender,
  keys: CustomerKeys,
  { organization_id, api_key }: Naming,
): { organizationId: string; key?: KeyCaller } | Problem {
  const named = organization_id ?? organizationId;
  if (api_key) {
    if (caller.type !== 'service') {
      return { code: 'FORBIDDEN', message: 'api_key: only the service key may set it' };
    }
    const key = keys.get(api_key);
    if (!key) return { code: 'INVALID_API_KEY', message: 'api_key: is unknown or revoked' };
    if (!hasRole(key.role, 'ingest')) {
      return { code: 'FORBIDDEN', message: 'api_key: its role does not allow usage' };
    }
    if (named !== undefined && named !== key.organizationId) {
      return fieldProblem('api_key', 'belongs to another organization than organization_id');
    }
    return { organizationId: key.organizationId, key };
  }
  if (named === undefined) {
    return fieldProblem('organization_id', 'or api_key is required with the service key');
  }
  if (!mayActFor(caller, named)) return { code: 'NOT_FOUND', message: 'No such organization.' };
  return { organizationId: named, key: caller.type === 'api_key' ? caller : undefined };
}

export function addressUsage(
  sender: Sender,
  keys: CustomerKeys,
  event: SentEvent,
): AddressedUsage | Problem {
  const customer = findCustomer(sender, keys, event);
  if ('code' in customer) return customer;
  return {
    organizationId: customer.organizationId,
    usage: {
      id: event.id,
      meterKey: event.meter,
      operation: event.operation ?? '',
      quantity: event.quantity,
      timestamp: event.timestamp ?? undefined,
      enforce: event.enforce ?? undefined,
      success: event.success ?? undefined,
      durationMs: event.duration_ms ?? undefined,
      mode: customer.key?.test ? 'test' : 'live',
      apiKeyId: customer.key?.keyId ?? '',
      trusted: sender.caller.type === 'service',
    },
  };
}
