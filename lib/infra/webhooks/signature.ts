import { randomBytes } from 'node:crypto';
import { Webhook } from 'standardwebhooks';
import { systemClock } from '@/lib/infra/clock';

const PREFIX = 'whsec_';

export function newSigningSecret(): string {
  return PREFIX + randomBytes(32).toString('base64');
}

/** The secret as Standard Webhooks libraries take it with no options. */
export function standardForm(secret: string): string {
  if (secret.startsWith(PREFIX) && readAsBase64(secret)) return secret;
  return PREFIX + Buffer.from(secret).toString('base64');
}

/**
 * A caller's own secret is used as raw bytes. When it also reads as base64, a library would decode
 * it unasked, so the message carries a signature for each reading.
 */
export function signatureHeaders(secret: string, id: string, body: string): Record<string, string> {
  // The receiver compares this with its own clock, so the sandbox's must not be used.
  const sentAt = systemClock.now();
  const signers = [new Webhook(standardForm(secret)), readAsBase64(secret) ?? []].flat();
  const signatures = new Set(signers.map((signer) => signer.sign(id, sentAt, body)));
  return {
    'webhook-id': id,
    'webhook-timestamp': String(Math.floor(sentAt.getTime() / 1000)),
    'webhook-signature': [...signatures].join(' '),
  };
}

function readAsBase64(secret: string): Webhook | undefined {
  try {
    return new Webhook(secret);
  } catch {
    return undefined;
  }
}
