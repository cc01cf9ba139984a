import pg from 'pg';
import type { Database, Transaction } from './types';

/** A scan of a whole ledger or log takes minutes. */
const LONG_WORK_MS = 30 * 60_000;
const MAX_IDLE_MS = 60_000;
/** Postgres gives up first if it can, since its error says more and the connection survives. */
const GRACE_MS = 2000;

/** Local to the transaction, because behind a pooler the session is someone else's next. */
function setDeadlines(statementMs: number): string {
  const idleMs = Math.min(Math.round(statementMs / 2), MAX_IDLE_MS);
  return `SET LOCAL statement_timeout = ${statementMs};
    SET LOCAL lock_timeout = ${Math.round(statementMs / 3)};
    SET LOCAL idle_in_transaction_session_timeout = ${idleMs}`;
}

const ALLOW_LONG_WORK = setDeadlines(LONG_WORK_MS);

/** A transaction whose statements may take up to half an hour. */
export function longTransaction<T>(
  db: Database,
  work: (tx: Transaction) => Promise<T>,
  options: { isolationLevel?: 'RepeatableRead' } = {},
): Promise<T> {
  return db.$transaction(
    async (tx) => {
      await tx.$executeRawUnsafe(ALLOW_LONG_WORK);
      return work(tx);
    },
    { ...options, timeout: LONG_WORK_MS },
  );
}

/**
 * A connection on which neither side waits for ever. Postgres learns its deadlines in the message
 * that begins a transaction, which costs no round trip. We hang up on a Postgres that is silent:
 * the driver's own `query_timeout` would leave the connection in the pool, still stuck.
 */
export function clientWithDeadlines(statementMs: number): typeof pg.Client {
  const begin = `BEGIN; ${setDeadlines(statementMs)}`;
  return class extends pg.Client {
    #allowedMs = statementMs;
    #silence: NodeJS.Timeout | undefined;

    constructor(config?: string | pg.ClientConfig) {
      super(config);
      const stopWatching = (): void => {
        clearTimeout(this.#silence);
        this.#silence = undefined;
      };
      this.on('drain', stopWatching).on('end', stopWatching);
      // On a busy pool the next statement is sent at once, and the connection never drains.
      this.connection.on('readyForQuery', () => this.#silence?.refresh());
    }

    override query(query: unknown, ...rest: unknown[]): never {
      const text = typeof query === 'string' ? query : (query as pg.QueryConfig).text;
      if (text === ALLOW_LONG_WORK) this.#allowedMs = LONG_WORK_MS;
      if (text === 'COMMIT' || text === 'ROLLBACK') this.#allowedMs = statementMs;
      this.#watch();
      const args = text === 'BEGIN' ? [begin, ...rest] : [query, ...rest];
      return super.query(...(args as [string])) as never;
    }

    override end(...args: unknown[]): never {
      this.#watch();
      return super.end(...(args as [])) as never;
    }

    #watch(): void {
      if (this.#silence) return;
      const waitMs = this.#allowedMs + GRACE_MS;
      const silence = setTimeout(() => {
        // If it was this process that stood still, the answer is there and only needs reading.
        setImmediate(() => {
          if (this.#silence !== silence) return;
          const error = new Error(`Postgres did not answer within ${waitMs} ms.`);
          this.connection.stream.destroy(Object.assign(error, { code: 'ETIMEDOUT' }));
        });
      }, waitMs).unref();
      this.#silence = silence;
    }
  };
}

/**
 * Postgres has no deadline for a client that stops in the middle of a message, and such a
 * transaction would keep its locks for ever. So instances end each other's.
 */
export async function endStalledTransactions(db: Database, statementMs: number): Promise<void> {
  await db.$executeRaw`
    SELECT pg_terminate_backend(pid) FROM pg_stat_activity
    WHERE datname = current_database() AND usename = current_user
      AND application_name = 'headroom' AND backend_xid IS NOT NULL
      AND state = 'active' AND wait_event IN ('ClientRead', 'ClientWrite')
      AND state_change < now() - make_interval(secs => ${statementMs / 2000}::float8)`;
}
