import { once } from 'node:events';
import http from 'node:http';
import net from 'node:net';
import { buffer } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { watchUploads } from '@/lib/server/watch-uploads';

const MIB = 2 ** 20;

/** Returns a function that sends all of a body but its last byte. */
async function serve(bounds, readAfterMs = 0, standStillMs = 0) {
  const server = http.createServer(async (request, response) => {
    // The reading and the next look then fall due together.
    const standStill = () =>
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, standStillMs);
    setTimeout(standStill, Math.max(0, readAfterMs - 30));
    await sleep(readAfterMs);
    await buffer(request).then(
      () => response.end(),
      () => {},
    );
  });
  watchUploads(server, bounds);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return (path, bytes) => {
    const socket = net.connect(server.address().port, '127.0.0.1').on('error', () => {});
    const upload = { status: undefined, finish: () => socket.write('x') };
    socket.once('data', (data) => (upload.status = Number(String(data).split(' ')[1])));
    socket.write(`POST ${path} HTTP/1.1\r\nHost: localhost\r\nContent-Length: ${bytes}\r\n\r\n`);
    socket.write(Buffer.alloc(bytes - 1));
    return upload;
  };
}

test('a body that stalls is answered 408', async () => {
  const upload = (await serve({ silenceMs: 100, memoryBytes: Infinity }))('/', 1000);
  await expect.poll(() => upload.status).toBe(408);
});

test('a sender is not blamed while the server is slow to read', async () => {
  const upload = (await serve({ silenceMs: 100, memoryBytes: Infinity }, 2000))('/', MIB);
  upload.finish();
  await expect.poll(() => upload.status).toBe(200);
});

test('nor when the process stands still just as it begins to read', async () => {
  const upload = (await serve({ silenceMs: 100, memoryBytes: Infinity }, 1100, 600))('/', MIB);
  upload.finish();
  await expect.poll(() => upload.status).toBe(200);
});

test('half-received bodies are bounded together, apart from imports, which lie on disk', async () => {
  const begin = await serve({ silenceMs: Infinity, memoryBytes: 2.5 * MIB });
  const imported = begin('/api/v1/billing/imports?meter=fcu', 8 * MIB);
  const uploads = Array.from({ length: 5 }, () => begin('/api/v1/billing/events/batch', MIB));
  const statuses = () => uploads.flatMap(({ status }) => status ?? []).sort();
  await expect.poll(statuses).toEqual([408, 408, 408]);
  for (const upload of [imported, ...uploads]) upload.finish();
  await expect.poll(() => [imported.status, ...statuses()]).toEqual([200, 200, 200, 408, 408, 408]);
});
