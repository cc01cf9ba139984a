import { once } from 'node:events';
import http from 'node:http';
import { buffer } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';

/**
 * Stands between a client and the server. `fate(number)` says what becomes of each request:
 * "pass"; "lose", "cut" or "stall" its reply after the server has acted on it; "drop" it unsent;
 * a function, to run after the server has acted and before the reply is lost; or an answer of the
 * proxy's own, as `{ status, headers, body }`.
 */
export async function lossyProxy(target, fate = () => 'pass') {
  const requests = [];
  const server = http.createServer(async (incoming, outgoing) => {
    // A client that times out may hang up before its body has been read.
    const body = await buffer(incoming).catch(() => null);
    if (!body) return;
    const { method, url, headers } = incoming;
    const action = fate(requests.push({ method, url, headers, body, atMs: performance.now() }));
    if (action === 'drop') return void outgoing.destroy();
    if (action.status)
      return void outgoing.writeHead(action.status, action.headers).end(action.body);

    const upstream = http.request(target + url, { method, headers, agent: false }).end(body);
    const [reply] = await once(upstream, 'response');
    const answer = await buffer(reply);
    if (typeof action === 'function') await action();
    if (action === 'pass') outgoing.writeHead(reply.statusCode, reply.headers).end(answer);
    else if (action === 'cut') outgoing.write(answer.subarray(0, 9), () => outgoing.destroy());
    else if (action !== 'stall') outgoing.destroy();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return { url: `http://127.0.0.1:${server.address().port}`, requests };
}

/** The fates of the first requests. The rest pass. */
export function first(...fates) {
  return (number) => fates[number - 1] ?? 'pass';
}
