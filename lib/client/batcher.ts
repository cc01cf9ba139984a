import { HeadroomError, type Failure } from './error.js';
import { wholeNumberOption, type Transport } from './transport.js';
import type { Usage, Verdict } from './types.js';
import { toVerdict, type WireVerdict } from './verdicts.js';

const MAX_BATCH_EVENTS = 1000;
/** Under the server's 2 MiB, and the 1 MiB that common reverse proxies allow. */
const MAX_BATCH_BYTES = 1_000_000;
const MAX_BYTES_PER_CHARACTER = 3;
/**
 * The next batch leaves when the last is answered, or after this long. Batches so arrive in the
 * order of the calls, and yet a stalled one does not hold up the rest.
 */
const HEAD_START_MS = 50;
/** During an outage, calls fail after this long in the queue instead of piling up. */
const MAX_QUEUED_MS = 60_000;

export interface BatchOptions {
  /** Batches under way at once. 4 when left out; 1 keeps the calls' order even through retries. */
  concurrency?: number;
  /** Calls that may await a verdict; more are rejected. 100,000 when left out. */
  maxPending?: number;
}

interface Pending {
  id: string;
  ownId: boolean;
  json: string;
  queuedAtMs: number;
  resolve(verdict: Verdict): void;
  reject(error: unknown): void;
}

interface Batch {
  events: Pending[];
  bytes: number;
  /** Resolves once every event has its verdict or its error. */
  done: Promise<void>;
  finish(): void;
}

/** Merges the events that arrive while a request is under way into the next request. */
export class Batcher {
  readonly #transport: Transport;
  readonly #concurrency: number;
  readonly #maxPending: number;
  readonly #waiting: Batch[] = [];
  readonly #underWay = new Set<Batch>();
  /** The batch whose head start is running. */
  #leader: Batch | undefined;
  #pending = 0;

  constructor(transport: Transport, { concurrency = 4, maxPending = 100_000 }: BatchOptions) {
    this.#transport = transport;
    this.#concurrency = wholeNumberOption('concurrency', concurrency, 1);
    this.#maxPending = wholeNumberOption('maxPending', maxPending, 1);
  }

  add(usage: Usage): Promise<Verdict> {
    return new Promise((resolve, reject) => {
      const id = usage.id ?? crypto.randomUUID();
      // Written now, so that a later change to the object, or a fault in it, affects no other call.
      const json = writeEvent(usage, id);
      const event = { id, ownId: id !== usage.id, json, queuedAtMs: Date.now(), resolve, reject };
      if (this.#pending >= this.#maxPending) {
        fail(event, notSent(`${this.#maxPending} events already await a verdict`));
        return;
      }
      this.#pending += 1;
      const bytes = (json.length + 1) * MAX_BYTES_PER_CHARACTER;
      const batch = this.#batchWithRoom(bytes);
      batch.events.push(event);
      batch.bytes += bytes;
    });
  }

  async flush(): Promise<void> {
    await Promise.all([...this.#underWay, ...this.#waiting].map(({ done }) => done));
  }

  #batchWithRoom(bytes: number): Batch {
    const last = this.#waiting.at(-1);
    if (last && last.events.length < MAX_BATCH_EVENTS && last.bytes + bytes <= MAX_BATCH_BYTES) {
      return last;
    }
    let finish = (): void => {};
    const done = new Promise<void>((resolve) => (finish = resolve));
    const batch = { events: [], bytes: 0, done, finish };
    this.#waiting.push(batch);
    queueMicrotask(() => this.#sendNext());
    return batch;
  }

  #sendNext(): void {
    if (this.#leader || this.#underWay.size >= this.#concurrency) return;
    const batch = this.#waiting.shift();
    if (!batch) return;
    this.#underWay.add(batch);
    this.#leader = batch;
    const makeWay = (): void => {
      if (this.#leader === batch) this.#leader = undefined;
      this.#sendNext();
    };
    const headStart = setTimeout(makeWay, HEAD_START_MS);
    void this.#deliver(batch.events).finally(() => {
      clearTimeout(headStart);
      this.#underWay.delete(batch);
      batch.finish();
      makeWay();
    });
  }

  async #deliver(queued: Pending[]): Promise<void> {
    const oldestAllowed = Date.now() - MAX_QUEUED_MS;
    const events = queued.filter((event) => {
      if (event.queuedAtMs >= oldestAllowed) return true;
      fail(event, notSent('it waited a minute behind events that got no answer'));
      return false;
    });
    try {
      if (events.length > 0) await this.#send(events);
    } catch (error) {
      for (const event of events) fail(event, error as Failure);
    } finally {
      this.#pending -= queued.length;
    }
  }

  async #send(events: Pending[]): Promise<void> {
    const { body, replyLost } = await this.#transport.send<{ results?: WireVerdict[] }>({
      method: 'POST',
      path: '/api/v1/billing/events/batch',
      json: `{"events":[${events.map(({ json }) => json).join(',')}]}`,
    });
    const { results } = body;
    if (results?.length !== events.length) {
      const message = 'The answer does not have one verdict for each event.';
      throw new HeadroomError({ code: 'BAD_RESPONSE', message, maybe_applied: true });
    }
    events.forEach((event, index) => {
      const { id, ownId } = event;
      try {
        event.resolve(toVerdict(results[index] as WireVerdict, { id, ownId, replyLost }));
      } catch (error) {
        fail(event, error as Failure);
      }
    });
  }
}

export function writeEvent(usage: Usage, id: string | undefined): string {
  const { timestamp } = usage;
  // JSON writes an invalid date as null, which the server would read as "now".
  const invalid = timestamp instanceof Date && Number.isNaN(timestamp.getTime());
  return JSON.stringify({ ...usage, id, timestamp: invalid ? String(timestamp) : timestamp });
}

function notSent(reason: string): Failure {
  return {
    code: 'QUEUE_FULL',
    message: `The event was not sent: ${reason}.`,
    maybe_applied: false,
  };
}

function fail({ json, reject }: Pending, failure: Failure): void {
  reject(new HeadroomError(failure, { event: JSON.parse(json) as Usage }));
}
