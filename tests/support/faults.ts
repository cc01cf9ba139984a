import { once } from 'node:events';
import net from 'node:net';
import pg from 'pg';
import { onTestFinished } from 'vitest';

/** Holds organizations' row locks, as a slow transaction on another instance would. */
export async function lockOrganizations(app, orgs) {
  const client = new pg.Client(app.ctx.directDatabaseUrl);
  await client.connect();
  onTestFinished(() => client.end());
  await client.query('BEGIN');
  await client.query('SELECT FROM organizations WHERE id = ANY($1) FOR UPDATE', [
    orgs.map(({ id }) => id),
  ]);
  return () => client.query('COMMIT');
}

export const queuedEvents = async ({ ctx }) =>
  (await ctx.metrics.queuedEvents.get()).values[0].value;

/**
 * Stands between Headroom and a server of the test's. After `stallAt(text)`, the next connection
 * that sends that text goes silent both ways, and passes on not even a close. With `midMessage`,
 * the server gets what came before the text.
 */
export async function stallingProxy(targetUrl) {
  const target = new URL(targetUrl);
  const sockets = [];
  const traps = [];
  const server = net.createServer({ allowHalfOpen: true, noDelay: true }, (near) => {
    const far = net.connect({ port: Number(target.port), host: target.hostname, noDelay: true });
    let stalled = false;
    for (const [socket, other] of [
      [near, far],
      [far, near],
    ]) {
      sockets.push(socket.on('error', () => {}));
      for (const event of ['end', 'close']) socket.on(event, () => stalled || other.end());
    }
    far.on('data', (data) => stalled || near.write(data));
    near.on('data', (data) => {
      if (stalled) return;
      const trap = traps[0];
      if (!trap || !data.includes(trap.text)) return void far.write(data);
      stalled = true;
      if (trap.midMessage) far.write(data.subarray(0, data.indexOf(trap.text)));
      traps.shift().sprung();
    });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  return {
    url: Object.assign(new URL(targetUrl), { port: server.address().port }).href,
    stallAt: (text, { midMessage = false } = {}) =>
      new Promise((sprung) => traps.push({ text, midMessage, sprung })),
  };
}
