import { createHmac } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import pLimit from 'p-limit';
import type pg from 'pg';
import { getOrCreate } from '@/lib/domain/records';

const BATCH = 50;
const CUSTOMERS_AT_ONCE = 4;
const TIMEOUT_MS = 20_000;
/** How long a claimed event is left to its sender, who may have been killed. */
const CLAIM_SECONDS = 30;
/** With pauses that double from two seconds, these span about three days. */
const MAX_ATTEMPTS = 18;
const WAIT_MS = 15;

/** An event that is being sent keeps its row until the answer has come. */
export const FIND_DUE_WEBHOOK =
  'SELECT FROM stripe_simulator.outbox WHERE send_at <= now() LIMIT 1';

interface Queued {
  position: string;
  customer: string;
  payload: string;
}

/** Sends each event at least once, from an outbox that is written with the change that caused it. */
export class Webhooks {
  /** While set, new events wait in the outbox until they are taken. */
  holding = false;
  closed = false;
  private awake = false;
  private sending = Promise.resolve();

  constructor(
    private readonly pool: pg.Pool,
    private readonly url: string,
    private readonly secret: string,
  ) {}

  async enqueue(tx: pg.PoolClient, customer: string, payloads: string[]): Promise<void> {
    await tx.query(
      `INSERT INTO stripe_simulator.outbox (customer, payload, send_at)
       SELECT $1, unnest($2::text[]), CASE WHEN NOT $3 THEN now() END`,
      [customer, payloads, this.holding],
    );
  }

  /** Starts sending whatever is due. What a lost connection interrupts is left for the next time. */
  wake(): void {
    if (this.awake) return;
    this.awake = true;
    this.sending = this.sending.then(() => this.sendDue()).catch(() => {});
  }

  /** Tries every waiting event once more, and returns when no instance is sending any. */
  async flush(): Promise<void> {
    await this.pool.query(
      'UPDATE stripe_simulator.outbox SET send_at = now() WHERE send_at > now()',
    );
    await this.drain();
  }

  /** Returns when no event is due or being sent, by any instance. */
  async drain(): Promise<void> {
    while (!this.closed) {
      this.wake();
      await this.sending;
      if ((await this.pool.query(FIND_DUE_WEBHOOK)).rowCount === 0) return;
      await sleep(WAIT_MS);
    }
  }

  /** Removes the held events and returns them, oldest first. Those never delivered are dropped. */
  async takeHeld(): Promise<string[]> {
    const { rows } = await this.pool.query<Queued>(
      `WITH taken AS (DELETE FROM stripe_simulator.outbox WHERE send_at IS NULL RETURNING *)
       SELECT payload FROM taken ORDER BY position`,
    );
    return rows.map(({ payload }) => payload);
  }

  /** Signed in real time, which is what a receiver checks the signature's age against. */
  sign(payload: string): string {
    const timestamp = Math.floor(Date.now() / 1000);
    const digest = createHmac('sha256', this.secret)
      .update(`${timestamp}.${payload}`)
      .digest('hex');
    return `t=${timestamp},v1=${digest}`;
  }

  /** Returns the status of the answer, or 0 if there was none. */
  async deliver(payload: string): Promise<number> {
    try {
      const response = await fetch(this.url, {
        method: 'POST',
        headers: { 'content-type': 'application/json', 'stripe-signature': this.sign(payload) },
        body: payload,
        redirect: 'manual',
        signal: AbortSignal.timeout(TIMEOUT_MS),
      });
      await response.arrayBuffer();
      return response.status;
    } catch {
      return 0;
    }
  }

  async close(): Promise<void> {
    this.closed = true;
    await this.sending;
  }

  private async sendDue(): Promise<void> {
    this.awake = false;
    while (!this.closed) {
      const { rows } = await this.pool.query<Queued>(
        `WITH claimed AS (
           UPDATE stripe_simulator.outbox
           SET sending_until = now() + make_interval(secs => ${CLAIM_SECONDS})
           WHERE position IN (
             SELECT position FROM stripe_simulator.outbox
             WHERE send_at <= now() AND sending_until < now()
             ORDER BY position LIMIT ${BATCH} FOR UPDATE SKIP LOCKED)
           RETURNING position, customer, payload)
         SELECT * FROM claimed ORDER BY position`,
      );
      if (rows.length === 0) return;
      const byCustomer = new Map<string, Queued[]>();
      for (const row of rows) getOrCreate(byCustomer, row.customer, () => []).push(row);
      // As at Stripe, one customer's events race each other.
      await pLimit(CUSTOMERS_AT_ONCE).map(byCustomer.values(), (events) =>
        Promise.all(events.map((event) => this.send(event))),
      );
    }
  }

  private async send({ position, payload }: Queued): Promise<void> {
    const status = this.closed ? 0 : await this.deliver(payload);
    const { rowCount } = await this.pool.query(
      'DELETE FROM stripe_simulator.outbox WHERE position = $1 AND ($2 OR attempts + 1 >= $3)',
      [position, status >= 200 && status < 300, MAX_ATTEMPTS],
    );
    if (rowCount) return;
    await this.pool.query(
      `UPDATE stripe_simulator.outbox
       SET attempts = attempts + 1, sending_until = '-infinity',
         send_at = now() + make_interval(secs => 2 ^ (attempts + 1))
       WHERE position = $1`,
      [position],
    );
  }
}
