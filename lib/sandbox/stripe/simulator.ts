import pLimit from 'p-limit';
import type pg from 'pg';
import { AppError, notFound } from '@/lib/domain/errors';
import { createPool } from '@/lib/infra/database/pool';
import { sha256 } from '@/lib/infra/secrets';
import type { SandboxClock } from '@/lib/sandbox/clock';
import { defineResource, type Context } from '@/lib/services/context';
import type { Books } from './books';
import { createSchema } from './database';
import type { Refusal } from './errors';
import { forgetOldReplies } from './idempotency';
import { ownerOf } from './ids';
import type { Stored } from './records';
import { ApiServer } from './server';
import { Store } from './store';
import { Webhooks } from './webhooks';

const POOL_SIZE = 4;
const TICK_MS = 1000;
const TICKS_BETWEEN_CLEANUPS = 600;

export const PAGES_PATH = '/api/sandbox/stripe';

/** A stand-in for Stripe. Each instance runs one, and they share their state through Postgres. */
export class StripeSimulator {
  readonly server: ApiServer;
  readonly webhooks: Webhooks;
  private readonly store: Store;
  private readonly pool: pg.Pool;
  private readonly keys: NonNullable<Context['stripe']>;
  private timer?: NodeJS.Timeout;
  private ticking?: Promise<void>;
  private ticks = 0;

  constructor(private readonly ctx: Context) {
    const { appUrl } = ctx.config;
    // Every instance derives the same keys, and nobody without the service key can.
    const derive = (prefix: string): string => `${prefix}_${sha256(prefix + ctx.serviceKey)}`;
    this.keys = {
      secretKey: derive('sk_test'),
      publishableKey: 'pk_test_simulator',
      webhookSecret: derive('whsec'),
    };
    this.pool = createPool(ctx.databaseUrl, POOL_SIZE, ctx.log);
    const webhookUrl = `${appUrl}/api/v1/billing/stripe_webhook`;
    this.webhooks = new Webhooks(this.pool, webhookUrl, this.keys.webhookSecret);
    this.store = new Store({
      pool: this.pool,
      clock: ctx.clock,
      pagesUrl: appUrl + PAGES_PATH,
      webhooks: this.webhooks,
    });
    this.server = new ApiServer(this.store, this.keys.secretKey, ctx.log);
  }

  /**
   * Returns what `ctx.stripe` should be.
   * @param backdated for making up a past, on a clock of its own
   */
  async start({ backdated = false } = {}): Promise<Context['stripe']> {
    await createSchema(this.pool);
    this.store.backdated = backdated;
    if (!backdated) this.timer = setInterval(() => this.tick(), TICK_MS).unref();
    return { ...this.keys, origin: await this.server.listen() };
  }

  async close(): Promise<void> {
    clearInterval(this.timer);
    await this.ticking;
    await this.webhooks.close();
    this.server.close();
    await this.pool.end();
  }

  /** An object, found in the list that `among` picks from its customer's books. */
  async read<T extends Stored>(id: string, among: (books: Books) => T[]): Promise<[Books, T]> {
    const books = await this.store.read(ownerOf(id));
    const object = books && among(books).find((candidate) => candidate.id === id);
    if (!books || !object) throw notFound('object in the Stripe simulator');
    return [books, object];
  }

  /** Does what a customer would do on Stripe's own pages. */
  async act<T>(id: string, action: (books: Books) => T): Promise<T> {
    const done = await this.store
      .transaction((tx) =>
        this.store.change(tx, ownerOf(id), (books) => ({ value: action(books) })),
      )
      .catch((error: unknown) => {
        // Not `instanceof`: the action may come from a bundle with its own copy of the class.
        const { status, message } = error as Refusal;
        if (status === undefined) throw error;
        throw new AppError(status === 404 ? 'NOT_FOUND' : 'SUBSCRIPTION_CONFLICT', message);
      });
    if (!done) throw notFound('object in the Stripe simulator');
    return done.value;
  }

  /** Brings a customer up to now, and lets the timer see when they next need it. */
  catchUp(customerId: string): Promise<void> {
    return this.act(customerId, () => {});
  }

  /** When the next renewal, retry or expiry falls due, for any customer. */
  nextDue(): Promise<Date | undefined> {
    return this.store.nextDue();
  }

  /** Runs what has fallen due, and returns once each waiting webhook has been tried. */
  async settle(): Promise<void> {
    await this.runDue();
    await this.webhooks.flush();
  }

  private async runDue(): Promise<void> {
    const customers = await this.store.dueCustomers();
    await pLimit(POOL_SIZE / 2).map(customers, (id) => this.catchUp(id));
  }

  private tick(): void {
    this.ticking ??= this.keepUp()
      .catch((err: unknown) => this.ctx.log.debug({ err }, 'The Stripe simulator missed a tick.'))
      .finally(() => (this.ticking = undefined));
  }

  private async keepUp(): Promise<void> {
    // Whoever moves a frozen clock also says when to settle.
    if (!(this.ctx.clock as Partial<SandboxClock>).isFrozen?.()) await this.runDue();
    if (++this.ticks % TICKS_BETWEEN_CLEANUPS === 0)
      await forgetOldReplies(this.pool, this.store.now());
    this.webhooks.wake();
  }
}

/** Only for a context whose gateway is "mock". */
export const stripeSimulator = defineResource(
  'stripe-simulator',
  (ctx) => new StripeSimulator(ctx),
  (simulator) => simulator.close(),
);
