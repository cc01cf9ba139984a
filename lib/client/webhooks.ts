import type { WebhookEvent } from './webhook-types.js';

const TOLERANCE_SECONDS = 5 * 60;
const SECRET_PREFIX = 'whsec_';

/** A fetch `Headers`, or the plain object of Node's `request.headers`. */
export type WebhookHeaders =
  { get(name: string): string | null } | Record<string, string | string[] | undefined>;

/** The request is not a fresh delivery from Headroom. Answer 400, and do nothing that it says. */
export class WebhookVerificationError extends Error {
  override readonly name = 'WebhookVerificationError';
}

/**
 * Checks a delivery's Standard Webhooks signature and age, and gives its event.
 * @param body the bytes or text as received: JSON that was parsed and written again will not match
 */
export async function verifyWebhook(
  body: string | Uint8Array | ArrayBuffer,
  headers: WebhookHeaders,
  secret: string | undefined,
  { now = new Date() }: { now?: Date } = {},
): Promise<WebhookEvent> {
  const key = await importSecret(secret);
  const payload = bytesOf(body);
  const id = requiredHeader(headers, 'webhook-id');
  const timestamp = requiredHeader(headers, 'webhook-timestamp');
  const signatures = requiredHeader(headers, 'webhook-signature');
  if (!(Math.abs(now.getTime() / 1000 - Number(timestamp)) <= TOLERANCE_SECONDS)) {
    throw new WebhookVerificationError('webhook-timestamp is not within 5 minutes of now.');
  }

  const prefix = bytesOf(`${id}.${timestamp}.`);
  const signed = new Uint8Array(prefix.length + payload.length);
  signed.set(prefix);
  signed.set(payload, prefix.length);
  // There is one signature for each secret while a secret is being replaced.
  for (const entry of signatures.split(' ')) {
    const signature = entry.startsWith('v1,') ? fromBase64(entry.slice(3)) : undefined;
    if (signature && (await crypto.subtle.verify('HMAC', key, signature, signed))) {
      return JSON.parse(new TextDecoder().decode(payload)) as WebhookEvent;
    }
  }
  throw new WebhookVerificationError('No signature matches the body and the secret.');
}

/** Either the `whsec_` form that Headroom answers with, or the text that you chose yourself. */
function importSecret(secret = ''): Promise<CryptoKey> {
  const decoded =
    secret.startsWith(SECRET_PREFIX) && fromBase64(secret.slice(SECRET_PREFIX.length));
  const bytes = decoded || new TextEncoder().encode(secret);
  if (bytes.length === 0)
    throw new TypeError("Headroom: secret must be the endpoint's signing secret.");
  return crypto.subtle.importKey('raw', bytes, { name: 'HMAC', hash: 'SHA-256' }, false, [
    'verify',
  ]);
}

function bytesOf(body: string | Uint8Array | ArrayBuffer): Uint8Array {
  if (typeof body === 'string') return new TextEncoder().encode(body);
  if (ArrayBuffer.isView(body)) return body;
  if (body instanceof ArrayBuffer) return new Uint8Array(body);
  throw new TypeError('Headroom: body must be the raw text or bytes, not parsed JSON.');
}

function requiredHeader(headers: WebhookHeaders, name: string): string {
  const value: unknown =
    typeof headers.get === 'function'
      ? headers.get(name)
      : Object.entries(headers).find(([key]) => key.toLowerCase() === name)?.[1];
  const text = Array.isArray(value) ? value.join(' ') : value;
  if (typeof text === 'string' && text !== '') return text;
  throw new WebhookVerificationError(`The ${name} header is missing.`);
}

function fromBase64(text: string): Uint8Array<ArrayBuffer> | undefined {
  try {
    return Uint8Array.from(atob(text), (character) => character.charCodeAt(0));
  } catch {
    return undefined;
  }
}
