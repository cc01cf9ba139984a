import { once } from 'node:events';
import http from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import qs from 'qs';
import type { Logger } from '@/lib/infra/log';
import { answerCall, refuse, type ApiCall } from './api';
import { invalid, Refusal } from './errors';
import { Faults } from './faults';
import type { Reply } from './idempotency';
import { randomId } from './ids';
import type { Store } from './store';
import { API_VERSION } from './version';

const KEPT_CALLS = 5000;
const TRICKLE_MS = 50;

export interface LoggedCall extends ApiCall {
  /** Real time, in epoch milliseconds. */
  at: number;
  /** Missing while there is no answer. */
  status?: number;
}

/** The loopback HTTP server that the Stripe SDK talks to. */
export class ApiServer {
  readonly faults = new Faults();
  /** The latest calls, oldest first. */
  readonly calls: LoggedCall[] = [];
  private readonly server = http.createServer((request, response) => {
    this.serve(request, response).catch(() => response.destroy());
  });

  constructor(
    private readonly store: Store,
    private readonly secretKey: string,
    private readonly log: Logger,
  ) {
    // Idle connections are the SDK's to close: closing one here could race with its next request.
    this.server.keepAliveTimeout = 0;
  }

  /** Returns the origin. */
  async listen(): Promise<string> {
    await once(this.server.listen(0, '127.0.0.1'), 'listening');
    return `http://127.0.0.1:${(this.server.address() as AddressInfo).port}`;
  }

  close(): void {
    this.server.close().closeAllConnections();
  }

  private async serve(request: http.IncomingMessage, response: http.ServerResponse): Promise<void> {
    const call = await readCall(request);
    if (this.calls.push(call) > 2 * KEPT_CALLS) this.calls.splice(0, KEPT_CALLS);
    const fault = this.faults.take(call);
    if (fault === 'hang') return;
    if (fault === 'trickle') return trickle(response);
    if (fault === 'unreachable') return void response.destroy();
    const reply = typeof fault === 'number' ? failure(fault) : await this.answer(request, call);
    call.status = reply.status;
    if (fault === 'lost_reply') return void response.destroy();
    response.writeHead(reply.status, {
      'content-type': 'application/json',
      'request-id': randomId('req'),
      'stripe-version': API_VERSION,
      ...(reply.replayed && { 'idempotent-replayed': 'true' }),
    });
    response.end(reply.body);
  }

  private async answer({ headers }: http.IncomingMessage, call: ApiCall): Promise<Reply> {
    try {
      if (headers.authorization !== `Bearer ${this.secretKey}`) {
        throw new Refusal(401, 'Invalid API Key provided.');
      }
      if (headers['stripe-version'] !== API_VERSION) {
        throw invalid(`The simulator speaks only API version ${API_VERSION}.`);
      }
      return await answerCall(this.store, call);
    } catch (err) {
      if (err instanceof Refusal) return refuse(err);
      this.log.warn({ err, path: call.path }, 'The Stripe simulator could not answer.');
      return failure(500);
    }
  }
}

async function readCall(request: http.IncomingMessage): Promise<LoggedCall> {
  const { pathname, search } = new URL(request.url ?? '', 'http://localhost');
  const form = (await text(request)) || search.slice(1);
  return {
    at: Date.now(),
    method: request.method ?? '',
    path: pathname,
    params: qs.parse(form, { depth: 10, arrayLimit: 1000 }),
    idempotencyKey: request.headers['idempotency-key']?.toString(),
  };
}

function trickle(response: http.ServerResponse): void {
  const timer = setInterval(() => response.write(' '), TRICKLE_MS);
  response.once('close', () => clearInterval(timer));
}

function failure(status: number): Reply {
  return refuse(
    status === 429
      ? new Refusal(429, 'Too many requests.', {
          type: 'invalid_request_error',
          code: 'rate_limit',
        })
      : new Refusal(status, 'Something went wrong.', { type: 'api_error' }),
  );
}
