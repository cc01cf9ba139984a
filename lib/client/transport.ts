import { HeadroomError, type Failure } from './error.js';
import type { Problem } from './types.js';

const FIRST_BACKOFF_MS = 200;
const MAX_BACKOFF_MS = 5000;
/** A longer `Retry-After` is reported to the caller instead of waited out. */
const MAX_RETRY_AFTER_SECONDS = 60;

export interface TransportOptions {
  /** Where Headroom runs, as `https://billing.example.com`. */
  url: string | undefined;
  /** The service key, or an organization's API key. */
  key: string | undefined;
  /** For each attempt. 15,000 when left out. */
  timeoutMs?: number;
  /** Attempts after the first. 5 when left out. */
  retries?: number;
  fetch?: typeof fetch;
}

export interface Call {
  method: 'GET' | 'POST' | 'PATCH' | 'DELETE';
  path: string;
  organizationId?: string;
  json?: string;
  readOnly?: boolean;
  /** For a change that carries no id of its own. */
  idempotencyKey?: string;
  /** The `Prefer` header. */
  prefer?: string;
}

export interface Reply<Body> {
  body: Body;
  /** Whether an earlier attempt may have taken effect. */
  replyLost: boolean;
}

export function wholeNumberOption(name: string, value: number, least: number): number {
  if (Number.isInteger(value) && value >= least) return value;
  throw new TypeError(`Headroom: ${name} must be a whole number of at least ${least}.`);
}

/** Sends a request until it is answered. Every call that it is given must be safe to repeat. */
export class Transport {
  readonly #baseUrl: string;
  readonly #authorization: string;
  readonly #timeoutMs: number;
  readonly #retries: number;
  readonly #fetch?: typeof fetch;

  constructor({ url, key, timeoutMs = 15_000, retries = 5, fetch }: TransportOptions) {
    if (!url || !/^https?:\/\/[^/]/i.test(url)) {
      throw new TypeError('Headroom: url must be an address such as http://localhost:3000.');
    }
    if (!key || !/^[!-~]+$/.test(key.trim())) {
      throw new TypeError('Headroom: key must be the service key or an API key.');
    }
    this.#baseUrl = new URL(url).href.replace(/\/+$/, '');
    this.#authorization = `Bearer ${key.trim()}`;
    this.#timeoutMs = wholeNumberOption('timeoutMs', timeoutMs, 1);
    this.#retries = wholeNumberOption('retries', retries, 0);
    this.#fetch = fetch;
  }

  async send<Body>(call: Call): Promise<Reply<Body>> {
    let replyLost = false;
    for (let attempt = 0; ; attempt += 1) {
      const outcome = await this.#attempt(call);
      if ('body' in outcome) return { body: outcome.body as Body, replyLost };
      replyLost ||= outcome.maybe_applied && !call.readOnly;
      if (attempt >= this.#retries || !isWorthRetrying(outcome)) {
        throw new HeadroomError(outcome, { maybe_applied: replyLost });
      }
      // Jitter keeps the clients of one outage from all coming back at the same instant.
      const backoffMs = Math.min(FIRST_BACKOFF_MS * 2 ** attempt, MAX_BACKOFF_MS);
      const waitMs = (outcome.retry_after ?? 0) * 1000 + (backoffMs * (1 + Math.random())) / 2;
      await new Promise((resolve) => setTimeout(resolve, waitMs));
    }
  }

  async #attempt(call: Call): Promise<{ body: object } | Failure> {
    const headers: Record<string, string> = { authorization: this.#authorization };
    if (call.json !== undefined) headers['content-type'] = 'application/json';
    if (call.prefer) headers.prefer = call.prefer;
    if (call.idempotencyKey) headers['idempotency-key'] = call.idempotencyKey;
    const { organizationId: organization_id } = call;
    const query =
      organization_id === undefined ? '' : `?${new URLSearchParams({ organization_id })}`;
    const timeout = new AbortController();
    const timer = setTimeout(() => timeout.abort(), this.#timeoutMs);
    try {
      const response = await (this.#fetch ?? fetch)(this.#baseUrl + call.path + query, {
        method: call.method,
        headers,
        body: call.json,
        signal: timeout.signal,
        // Following a redirect would turn a POST into a GET.
        redirect: 'manual',
      });
      const body = parseObject(await response.text());
      return response.ok && body ? { body } : failureOf(response, body);
    } catch (cause) {
      const [code, what] = timeout.signal.aborted
        ? ['TIMEOUT', `did not answer within ${this.#timeoutMs} ms`]
        : ['NETWORK_ERROR', 'could not be reached, or its reply was cut off'];
      return { code, message: `Headroom at ${this.#baseUrl} ${what}.`, maybe_applied: true, cause };
    } finally {
      clearTimeout(timer);
    }
  }
}

function parseObject(text: string): object | undefined {
  try {
    const value: unknown = JSON.parse(text);
    return typeof value === 'object' && value !== null ? value : undefined;
  } catch {
    return undefined;
  }
}

function failureOf({ status, ok, headers }: Response, body: { error?: Problem } = {}): Failure {
  const problem =
    typeof body.error?.code === 'string'
      ? body.error
      : { code: 'BAD_RESPONSE', message: `The answer (HTTP ${status}) is not Headroom's.` };
  return {
    ...problem,
    status,
    retry_after: secondsToWait(headers.get('retry-after')),
    // Even a 503 can follow a commit, or come when part of a batch is stored.
    maybe_applied: ok || status >= 500 || problem.code === 'REQUEST_IN_PROGRESS',
  };
}

/** `Retry-After` is a number of seconds or a date. */
function secondsToWait(header: string | null): number | undefined {
  if (!header) return undefined;
  const seconds = /^\d+$/.test(header) ? Number(header) : (Date.parse(header) - Date.now()) / 1000;
  return Number.isNaN(seconds) ? undefined : Math.max(0, Math.ceil(seconds));
}

/** A plan's rate limit names its meter. The other 429 only shields the server. */
export function isThrottled({ status, details }: Failure): boolean {
  return status === 429 && details?.meter === undefined;
}

function isWorthRetrying(failure: Failure): boolean {
  if ((failure.retry_after ?? 0) > MAX_RETRY_AFTER_SECONDS) return false;
  return failure.maybe_applied || failure.status === 408 || isThrottled(failure);
}
