import { expect, test } from 'vitest';
import { isAllowedAddress, urlFault } from '@/lib/domain/webhooks/address-rule';
import { post } from '@/lib/infra/webhooks/post';
import { webhookNetwork } from '@/lib/services/notifications/webhooks/attempt-delivery';
import { startReceiver } from './support';

// Addresses other than loopback appear only as text for the pure rule: nothing here connects to them.
const NOT_PUBLIC = [
  '10.0.0.1',
  '172.16.0.1',
  '192.168.1.1',
  '169.254.0.1',
  '100.64.0.1',
  '0.0.0.0',
  '224.0.0.1',
  '255.255.255.255',
  '::',
  'fe80::1',
  'fc00::1',
  '::ffff:10.0.0.1',
  '::a00:1',
  '64:ff9b::a00:1',
  '2002:a00:1::',
  'not an address',
];

test.each(NOT_PUBLIC)('%s is refused, in the demo too', (address) => {
  expect(isAllowedAddress(address, true)).toBe(false);
});

test.each(['127.0.0.1', '127.9.9.9', '::1', '::ffff:127.0.0.1'])(
  '%s is allowed in the demo only',
  (address) => {
    expect([isAllowedAddress(address, true), isAllowedAddress(address, false)]).toEqual([
      true,
      false,
    ]);
  },
);

test.each(['172.32.0.1', '11.0.0.1', '2a00::1'])('%s is public', (address) => {
  expect(isAllowedAddress(address, false)).toBe(true);
});

test.each([
  ['https://example.com/hook', undefined],
  ['http://example.com/hook', /https/],
  ['ftp://example.com', /https/],
  ['example.com/hook', /such as/],
  ['https://user:password@example.com', /password/],
  ['https://10.0.0.1/hook', /public/],
  ['https://2130706433/hook', /public/],
  ['https://[::ffff:7f00:1]/hook', /public/],
  ['https://LOCALHOST./hook', /public/],
])('outside the demo, the fault in %s is %s', (url, fault) => {
  expect(urlFault(url, false)).toEqual(fault && expect.stringMatching(fault));
});

test('only the demo allows loopback', () => {
  const allows = (authProvider) =>
    webhookNetwork({ config: { authProvider }, resources: new Map() }).allowLoopback;
  expect([allows('demo'), allows('clerk')]).toEqual([true, false]);
});

async function postByName(network) {
  const receiver = await startReceiver();
  const message = { url: `http://hooks.example.test:${receiver.port}/`, headers: {}, body: '{}' };
  return {
    ...(await post({ timeoutMs: 30_000, ...network }, message)),
    requests: receiver.requests,
  };
}

test('a name that leads to loopback is refused before any connection', async () => {
  const outcome = await postByName({ allowLoopback: false, resolve: async () => ['127.0.0.1'] });
  expect(outcome).toMatchObject({ error: expect.stringMatching(/^Refused/), requests: [] });
});

test('the connection goes to the address that was checked, with no second look-up', async () => {
  const lookedUp = [];
  const resolve = async (name) => (lookedUp.push(name), ['127.0.0.1']);
  const outcome = await postByName({ allowLoopback: true, resolve });
  expect(outcome).toMatchObject({ responseStatus: 200, error: null });
  expect(outcome.requests[0].headers.host).toMatch(/^hooks\.example\.test:/);
  expect(lookedUp).toEqual(['hooks.example.test']);
});

test('a name with no address is a failure that says so', async () => {
  expect((await postByName({ allowLoopback: true, resolve: async () => [] })).error).toBe(
    'The host name has no address.',
  );
});

test.each([
  ['never answers', () => {}, 200, /No answer within 0.2 seconds/],
  ['hangs up', (response) => response.destroy(), 30_000, /ECONNRESET/],
  [
    'switches protocols',
    (response) => response.writeHead(101, { connection: 'upgrade', upgrade: 'other' }).end(),
    30_000,
    /failed|101/,
  ],
  ['answers without end', (response) => response.writeHead(500).write('x'), 30_000, /answered 500/],
])('a receiver that %s is a failure', async (_, answer, timeoutMs, error) => {
  const { url } = await startReceiver(answer);
  const outcome = await post(
    { allowLoopback: true, timeoutMs, resolve: async () => [] },
    { url, headers: {}, body: '{}' },
  );
  expect(outcome.error).toMatch(error);
});
