import { parseOrThrow } from '@/lib/domain/errors';
import { textSchema } from '@/lib/domain/text';
import { sha256 } from '@/lib/infra/secrets';
import { idOf } from '@/lib/services/accounts/caller';
import { runOnce } from '@/lib/services/accounts/run-once';
import type { Access, Declaration, RouteInput } from './declaration';

const keySchema = textSchema(255);

export function takesIdempotencyKey(declaration: Declaration): boolean {
  const { route, access, metering, rawBody, response } = declaration;
  const json = !rawBody && !('contentType' in response);
  return json && access !== 'public' && !metering && !route.startsWith('GET ');
}

export async function honourIdempotencyKey(
  declaration: Declaration,
  { ctx, request, caller, organizationId }: RouteInput<Access, unknown, unknown, unknown>,
  rawInput: unknown,
  work: () => Promise<unknown>,
): Promise<{ result: unknown; replayed: boolean }> {
  const header = takesIdempotencyKey(declaration) ? request.headers.get('idempotency-key') : null;
  if (header === null || !caller) return { result: await work(), replayed: false };
  const key = parseOrThrow(keySchema, header, 'Idempotency-Key');
  // With the caller in it, one credential can never replay an answer meant for another.
  const fingerprint = sha256(JSON.stringify([declaration.route, idOf(caller), rawInput]));
  return runOnce(ctx, { organizationId: organizationId ?? '', key, fingerprint }, work);
}
