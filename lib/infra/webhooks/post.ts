import { Resolver } from 'node:dns/promises';
import { once } from 'node:events';
import http from 'node:http';
import https from 'node:https';
import { isIP, type LookupFunction } from 'node:net';
import { fixedAddresses, isAllowedAddress } from '@/lib/domain/webhooks/address-rule';

export interface Network {
  resolve(hostname: string, signal: AbortSignal): Promise<string[]>;
  allowLoopback: boolean;
  /** For the whole attempt, from the look-up to the answer's headers. */
  timeoutMs: number;
}

export interface Outcome {
  responseStatus: number | null;
  /** Null on success. Safe to show to the endpoint's owner. */
  error: string | null;
  durationMs: number;
}

export interface Post {
  url: string;
  headers: Record<string, string>;
  body: string;
}

/** Not `dns.lookup`, whose few threads one slow name server would take from the whole process. */
export async function resolveHost(hostname: string, signal: AbortSignal): Promise<string[]> {
  const resolver = new Resolver({ timeout: 2000, tries: 2 });
  signal.addEventListener('abort', () => resolver.cancel());
  const answers = await Promise.allSettled([
    resolver.resolve4(hostname),
    resolver.resolve6(hostname),
  ]);
  return answers.flatMap((answer) => (answer.status === 'fulfilled' ? answer.value : []));
}

/** Never throws, never follows a redirect, and never reads the answer's body. */
export async function post(network: Network, message: Post, stop?: AbortSignal): Promise<Outcome> {
  const startedMs = performance.now();
  const attempt = new AbortController();
  const abort = (): void => attempt.abort();
  const timer = setTimeout(abort, network.timeoutMs);
  stop?.addEventListener('abort', abort);
  const outcome = (responseStatus: number | null, error: string | null): Outcome => ({
    responseStatus,
    error,
    durationMs: Math.round(performance.now() - startedMs),
  });
  try {
    const url = new URL(message.url);
    const addresses = fixedAddresses(url) ?? (await network.resolve(url.hostname, attempt.signal));
    if (addresses.length === 0) return outcome(null, 'The host name has no address.');
    if (!addresses.every((address) => isAllowedAddress(address, network.allowLoopback))) {
      return outcome(null, 'Refused: the host has a private, loopback or link-local address.');
    }
    const status = await request(url, addresses, message, attempt.signal);
    return outcome(status, statusFault(status));
  } catch (error) {
    const { code = 'unknown error' } = error as { code?: string };
    const timedOut = `No answer within ${network.timeoutMs / 1000} seconds.`;
    return outcome(null, attempt.signal.aborted ? timedOut : connectionFault(code));
  } finally {
    clearTimeout(timer);
    stop?.removeEventListener('abort', abort);
  }
}

async function request(
  url: URL,
  addresses: string[],
  { headers, body }: Post,
  signal: AbortSignal,
): Promise<number> {
  // The socket gets the very addresses that were checked, so a second look-up cannot swap them.
  const lookup: LookupFunction = (_hostname, { all }, callback) => {
    const found = addresses.map((address) => ({ address, family: isIP(address) }));
    setImmediate(() => callback(null, all ? found : (found[0]?.address ?? ''), found[0]?.family));
  };
  const outgoing = (url.protocol === 'https:' ? https : http).request(url, {
    method: 'POST',
    headers: { 'content-type': 'application/json', 'user-agent': 'Headroom-Webhooks', ...headers },
    agent: false,
    lookup,
    signal,
  });
  // An error after the answer changes nothing, but would end the process if no one listened.
  outgoing.on('error', () => {});
  const answered = Promise.race([
    once(outgoing, 'response') as Promise<[http.IncomingMessage]>,
    // Switching protocols closes the request with neither an answer nor an error.
    once(outgoing, 'close').then(() => Promise.reject({ code: 'ECONNRESET' })),
  ]);
  outgoing.end(body);
  const [response] = await answered;
  response.destroy();
  return response.statusCode ?? 0;
}

function connectionFault(code: string): string {
  return /CERT|UNABLE_TO_VERIFY/.test(code)
    ? `The endpoint's certificate is not trusted (${code}).`
    : `The connection failed (${code}).`;
}

function statusFault(status: number): string | null {
  if (status >= 200 && status < 300) return null;
  const redirect = status >= 300 && status < 400 ? ' Redirects are not followed.' : '';
  return `The endpoint answered ${status}.${redirect}`;
}
