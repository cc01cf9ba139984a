import fc from 'fast-check';
import { Webhook } from 'standardwebhooks';
import { expect, it } from 'vitest';
import { verifyWebhook, WebhookVerificationError } from '@/lib/client';

const now = new Date('2026-04-10T12:00:00Z');
const secretOf = (bytes) => `whsec_${Buffer.from(bytes).toString('base64')}`;
const SECRET = secretOf('a'.repeat(32));
const BODY = '{"type": "test"}';

function signed(body, { secret = SECRET, secondsAgo = 0 } = {}) {
  const at = new Date(now.getTime() - secondsAgo * 1000);
  return {
    'webhook-id': 'evt_1',
    'webhook-timestamp': String(at.getTime() / 1000),
    'webhook-signature': new Webhook(secret).sign('evt_1', at, body),
  };
}

it('accepts whatever the Standard Webhooks library signs, as text or bytes', async () => {
  const key = fc.uint8Array({ minLength: 24, maxLength: 64 });
  await fc.assert(
    fc.asyncProperty(fc.string({ unit: 'grapheme' }), key, async (text, bytes) => {
      const [event, secret] = [{ type: 'test', data: { text } }, secretOf(bytes)];
      const body = JSON.stringify(event);
      const headers = signed(body, { secret });
      expect(await verifyWebhook(body, headers, secret, { now })).toEqual(event);
      const raw = new TextEncoder().encode(body).buffer;
      expect(await verifyWebhook(raw, new Headers(headers), secret, { now })).toEqual(event);
    }),
  );
});

it('accepts one good signature among others, and a secret as its owner typed it', async () => {
  const headers = signed(BODY, { secondsAgo: 300 });
  headers['webhook-signature'] = `v1,AAAA v1,%% v2,x ${headers['webhook-signature']}`;
  expect(await verifyWebhook(BODY, headers, 'a'.repeat(32), { now })).toEqual({ type: 'test' });
});

it.each([
  ['a changed body', '{"type":"test"}', signed(BODY)],
  ['a changed id', BODY, { ...signed(BODY), 'webhook-id': 'evt_2' }],
  ['another secret', BODY, signed(BODY, { secret: secretOf('b'.repeat(32)) })],
  ['an old delivery', BODY, signed(BODY, { secondsAgo: 301 })],
  ['a delivery dated ahead', BODY, signed(BODY, { secondsAgo: -301 })],
  ['a time that is no number', BODY, { ...signed(BODY), 'webhook-timestamp': 'soon' }],
  ['an empty signature', BODY, { ...signed(BODY), 'webhook-signature': 'v1,' }],
  ['no headers', BODY, {}],
])('refuses %s', async (_, body, headers) => {
  const verifying = verifyWebhook(body, headers, SECRET, { now });
  await expect(verifying).rejects.toThrow(WebhookVerificationError);
});

it("tells the operator's own mistakes from a forgery", async () => {
  await expect(verifyWebhook(BODY, signed(BODY), undefined)).rejects.toThrow(/secret must/);
  await expect(verifyWebhook({}, signed(BODY), SECRET)).rejects.toThrow(/not parsed JSON/);
});
