import { once } from 'node:events';
import net from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { loadConfig } from '@/lib/infra/config/config';
import { createMailer } from '@/lib/infra/mail/mailer';
import { withRedis } from '@/lib/infra/redis';

const MAIL = { id: 'mail_1', recipient: 'ops@example.com', subject: 'Subject', text: 'Text' };

async function serve(behave) {
  const server = net.createServer((socket) => behave(socket.on('error', () => {}).resume()));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  return `127.0.0.1:${server.address().port}`;
}

test.for([
  ['never greets', () => {}],
  ['goes silent', (socket) => socket.write('220 ready\r\n')],
  [
    'resets the connection',
    (socket) => socket.once('data', () => socket.resetAndDestroy()).write('220 ready\r\n'),
  ],
  [
    'never ends its answer',
    (socket) => {
      socket.write('220 ready\r\n');
      const timer = setInterval(() => socket.write('250-more\r\n'), 50);
      socket.once('close', () => clearInterval(timer));
    },
  ],
])('a mail server that %s is given up, to be tried again', async ([, behave]) => {
  const mailer = await createMailer(`smtp://${await serve(behave)}`, loadConfig({}), 500);
  expect(await mailer.send(MAIL)).toMatchObject({ refused: false, permanent: false });
});

test('a Redis that never answers is given up', async () => {
  const url = `redis://${await serve(() => {})}`;
  await expect(withRedis(url, (redis) => redis.ping())).rejects.toThrow(/timed out/);
});
