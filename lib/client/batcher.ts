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
/** More customers than this that are held up at once share a lane. */
const MAX_SIDE_LANES = 32;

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
  /** The organization's id or key, as the event names it. */
  customer: string | undefined;
  /** Whether an earlier request may have stored it. */
  sentBefore: boolean;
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

/**
 * Sends tracked events in batches. A customer that the server cannot decide for now moves to a lane
 * of its own until it has caught up, so that its events keep their order and delay no one else's.
 */
export class Batcher {
  readonly #transport: Transport;
  readonly #maxPending: number;
  readonly #mainLane: Lane;
  readonly #heldUp = new Map<string | undefined, { lane: Lane; pending: number }>();
  #pending = 0;

  constructor(transport: Transport, { concurrency = 4, maxPending = 100_000 }: BatchOptions) {
    this.#transport = transport;
    this.#maxPending = wholeNumberOption('maxPending', maxPending, 1);
    this.#mainLane = new Lane(wholeNumberOption('concurrency', concurrency, 1), (events) => {
      const isHeldUp = ({ customer }: Pending): boolean => this.#heldUp.has(customer);
      for (const event of events.filter(isHeldUp)) this.#setAside(event);
      return this.#deliver(
        events.filter((event) => !isHeldUp(event)),
        true,
      );
    });
  }

  add(usage: Usage): Promise<Verdict> {
    return new Promise((resolve, reject) => {
      const id = usage.id ?? crypto.randomUUID();
      const event: Pending = {
        id,
        ownId: id !== usage.id,
        // Written now, so that a later change to the object, or a fault in it, affects no other call.
        json: writeEvent(usage, id),
        customer: usage.organization_id ?? usage.api_key ?? undefined,
        sentBefore: false,
        queuedAtMs: Date.now(),
        resolve,
        reject,
      };
      if (this.#pending >= this.#maxPending) {
        fail(event, notSent(`${this.#maxPending} events already await a verdict`));
        return;
      }
      this.#pending += 1;
      this.#mainLane.add(event);
    });
  }

  async flush(): Promise<void> {
    await this.#mainLane.flush();
    await Promise.all([...this.#heldUp.values()].map(({ lane }) => lane.flush()));
  }

  #setAside(event: Pending): void {
    const held = this.#heldUp.get(event.customer) ?? { lane: this.#sideLane(), pending: 0 };
    this.#heldUp.set(event.customer, held);
    held.pending += 1;
    held.lane.add(event);
  }

  #sideLane(): Lane {
    const [oldest] = this.#heldUp.values();
    if (oldest && this.#heldUp.size >= MAX_SIDE_LANES) return oldest.lane;
    return new Lane(1, async (events) => {
      await this.#deliver(events, false);
      for (const { customer } of events) {
        const held = this.#heldUp.get(customer);
        if (held && (held.pending -= 1) === 0) this.#heldUp.delete(customer);
      }
    });
  }

  /** @param partial lets the server leave a customer's events undecided */
  async #deliver(queued: Pending[], partial: boolean): Promise<void> {
    const oldestAllowed = Date.now() - MAX_QUEUED_MS;
    const events = queued.filter((event) => {
      if (event.queuedAtMs >= oldestAllowed) return true;
      fail(event, notSent('it waited a minute behind events that got no answer'));
      return false;
    });
    let undecided: Pending[] = [];
    try {
      if (events.length > 0) undecided = await this.#send(events, partial);
    } catch (error) {
      for (const event of events) fail(event, error as Failure);
    }
    this.#pending -= queued.length - undecided.length;
    for (const event of undecided) this.#setAside({ ...event, sentBefore: true });
  }

  /** Returns the events that got no verdict. */
  async #send(events: Pending[], partial: boolean): Promise<Pending[]> {
    const { body, replyLost } = await this.#transport.send<{ results?: WireVerdict[] }>({
      method: 'POST',
      path: '/api/v1/billing/events/batch',
      json: `{"events":[${events.map(({ json }) => json).join(',')}]}`,
      prefer: partial ? 'partial-results' : undefined,
    });
    const { results } = body;
    if (results?.length !== events.length) {
      const message = 'The answer does not have one verdict for each event.';
      throw new HeadroomError({ code: 'BAD_RESPONSE', message, maybe_applied: true });
    }
    const undecided: Pending[] = [];
    events.forEach((event, index) => {
      const { id, ownId, sentBefore } = event;
      const wire = results[index] as WireVerdict;
      try {
        if (partial && wire.status === 'refused' && wire.error.code === 'SERVICE_UNAVAILABLE') {
          undecided.push(event);
        } else {
          event.resolve(toVerdict(wire, { id, ownId, replyLost: replyLost || sentBefore }));
        }
      } catch (error) {
        fail(event, error as Failure);
      }
    });
    return undecided;
  }
}

/** Merges the events that arrive while a request is under way into the next request. */
class Lane {
  readonly #concurrency: number;
  readonly #deliver: (events: Pending[]) => Promise<void>;
  readonly #waiting: Batch[] = [];
  readonly #underWay = new Set<Batch>();
  /** The batch whose head start is running. */
  #leader: Batch | undefined;

  constructor(concurrency: number, deliver: (events: Pending[]) => Promise<void>) {
    this.#concurrency = concurrency;
    this.#deliver = deliver;
  }

  add(event: Pending): void {
    const bytes = (event.json.length + 1) * MAX_BYTES_PER_CHARACTER;
    const batch = this.#batchWithRoom(bytes);
    batch.events.push(event);
    batch.bytes += bytes;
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

function fail({ json, sentBefore, reject }: Pending, failure: Failure): void {
  const maybe_applied = failure.maybe_applied || sentBefore;
  reject(new HeadroomError(failure, { event: JSON.parse(json) as Usage, maybe_applied }));
}
