import type pg from 'pg';
import type { Clock } from '@/lib/infra/clock';
import type { AccountBooks, Books } from './books';
import { ACCOUNT_FILE, inTransaction, type Connection } from './database';
import { randomId } from './ids';
import { presentById } from './present/expand';
import type { AccountFile, CustomerFile } from './records';
import { catchUp, nextDueAt } from './rules/due';
import { API_VERSION } from './version';
import type { Webhooks } from './webhooks';

const SCAN_BATCH = 100;

interface Row {
  id: string;
  content: string;
  account: string;
  as_of: number;
  due_at: number | null;
}

const SELECT_FILE = `
  SELECT id, content, as_of, due_at,
    (SELECT content FROM stripe_simulator.files WHERE id = '${ACCOUNT_FILE}') AS account
  FROM stripe_simulator.files`;

export interface StoreOptions {
  pool: pg.Pool;
  clock: Clock;
  pagesUrl: string;
  webhooks: Webhooks;
}

/** Loads, locks and stores one customer at a time, and always brings the customer up to now first. */
export class Store {
  /** While a past is being made up no event is sent, and no instance's timer sees the files. */
  backdated = false;
  /** The open transactions that have queued an event. */
  private readonly emitting = new WeakSet<pg.PoolClient>();

  constructor(private readonly options: StoreOptions) {}

  now(): number {
    return Math.floor(this.options.clock.now().getTime() / 1000);
  }

  async transaction<T>(work: (tx: pg.PoolClient) => Promise<T>): Promise<T> {
    const { result, emitted } = await inTransaction(this.options.pool, async (tx) => ({
      result: await work(tx),
      emitted: this.emitting.delete(tx),
    }));
    if (emitted) this.options.webhooks.wake();
    return result;
  }

  async readAccount(): Promise<AccountBooks> {
    return this.accountBooks(JSON.parse((await this.accountRow(this.options.pool)).content));
  }

  async changeAccount<T>(tx: pg.PoolClient, change: (books: AccountBooks) => T): Promise<T> {
    const file: AccountFile = JSON.parse((await this.accountRow(tx, 'FOR UPDATE')).content);
    const result = change(this.accountBooks(file));
    await tx.query('UPDATE stripe_simulator.files SET content = $2 WHERE id = $1', [
      ACCOUNT_FILE,
      JSON.stringify(file),
    ]);
    return result;
  }

  async createCustomer(tx: pg.PoolClient): Promise<string> {
    const id = randomId('cus');
    await tx.query('INSERT INTO stripe_simulator.files (id, content) VALUES ($1, $2)', [
      id,
      JSON.stringify(blankFile(id, this.now())),
    ]);
    return id;
  }

  async read(customerId: string): Promise<Books | undefined> {
    const { rows } = await this.options.pool.query<Row>(`${SELECT_FILE} WHERE id = $1`, [
      customerId,
    ]);
    return rows[0] && this.current(rows[0]);
  }

  /** Every customer, newest first, from the given one on. */
  async *scan(fromCustomerId?: string): AsyncGenerator<Books> {
    for (let from = fromCustomerId, skip = 0; ; skip = 1) {
      const { rows } = await this.options.pool.query<Row>(
        `${SELECT_FILE} WHERE id <> '${ACCOUNT_FILE}' AND position <= coalesce(
           (SELECT position FROM stripe_simulator.files WHERE id = $1), 9e18::bigint)
         ORDER BY position DESC LIMIT ${SCAN_BATCH} OFFSET ${skip}`,
        [from],
      );
      for (const row of rows) yield await this.current(row);
      if (rows.length < SCAN_BATCH) return;
      from = rows.at(-1)?.id;
    }
  }

  /** Undefined when there is no such customer. If `change` throws, nothing is stored. */
  async change<T>(
    tx: pg.PoolClient,
    customerId: string,
    change: (books: Books) => T,
  ): Promise<T | undefined> {
    const { rows } = await tx.query<Row>(`${SELECT_FILE} WHERE id = $1 FOR UPDATE`, [customerId]);
    if (!rows[0]) return undefined;
    const { books, file, events } = this.open(rows[0]);
    catchUp(books);
    const result = change(books);
    await tx.query(
      'UPDATE stripe_simulator.files SET content = $2, as_of = $3, due_at = $4 WHERE id = $1',
      [customerId, JSON.stringify(file), books.now, this.backdated ? null : nextDueAt(books)],
    );
    if (!this.backdated && events.length > 0) {
      await this.options.webhooks.enqueue(tx, customerId, events);
      this.emitting.add(tx);
    }
    return result;
  }

  /** Customers for whom something has fallen due, earliest first. */
  async dueCustomers(): Promise<string[]> {
    const { rows } = await this.options.pool.query<Row>(
      'SELECT id FROM stripe_simulator.files WHERE due_at <= $1 ORDER BY due_at',
      [this.now()],
    );
    return rows.map(({ id }) => id);
  }

  async nextDue(): Promise<Date | undefined> {
    const { rows } = await this.options.pool.query<Pick<Row, 'due_at'>>(
      'SELECT min(due_at) AS due_at FROM stripe_simulator.files',
    );
    return rows[0]?.due_at ? new Date(rows[0].due_at * 1000) : undefined;
  }

  private async current(row: Row): Promise<Books> {
    const { books } = this.open(row);
    if ((nextDueAt(books) ?? Infinity) > books.now) return books;
    return (await this.transaction((tx) => this.change(tx, row.id, (caught) => caught))) ?? books;
  }

  private open(row: Row): { books: Books; file: CustomerFile; events: string[] } {
    const file: CustomerFile = JSON.parse(row.content);
    const events: string[] = [];
    const books: Books = {
      ...this.accountBooks(JSON.parse(row.account)),
      ...file,
      // Another instance's clock may be a moment ahead, and a customer's time never runs back.
      now: Math.max(this.now(), row.as_of),
      emit: (type, { id }, previous_attributes) => {
        const data = { object: presentById(books, id), previous_attributes };
        const head = { id: randomId('evt'), object: 'event', api_version: API_VERSION };
        events.push(JSON.stringify({ ...head, created: books.now, livemode: false, type, data }));
      },
    };
    return { books, file, events };
  }

  private accountBooks(file: AccountFile): AccountBooks {
    const methodConfigurations = (file.methodConfigurations ??= []);
    return { ...file, methodConfigurations, now: this.now(), pagesUrl: this.options.pagesUrl };
  }

  private async accountRow(connection: Connection, lock = ''): Promise<Row> {
    const query = `SELECT content FROM stripe_simulator.files WHERE id = $1 ${lock}`;
    return (await connection.query(query, [ACCOUNT_FILE])).rows[0];
  }
}

function blankFile(id: string, created: number): CustomerFile {
  return {
    customer: {
      id,
      created,
      name: null,
      email: null,
      description: null,
      balance: 0,
      default_payment_method: null,
      next_invoice_sequence: 1,
      metadata: {},
      deleted: false,
    },
    paymentMethods: [],
    subscriptions: [],
    schedules: [],
    invoices: [],
    pendingItems: [],
    checkouts: [],
    portalSessions: [],
  };
}
