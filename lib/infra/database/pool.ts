import pg from 'pg';
import type { Logger } from '@/lib/infra/log';
import { clientWithDeadlines } from './deadlines';
import { allowPrepared, withPreparedStatements } from './prepared';

export const CONNECT_TIMEOUT_MS = 5000;

/** For work that is allowed to be slow, such as a migration. */
const PATIENT_MS = 12 * 60 * 60_000;

/** @param statementMs how long a statement may take; the other deadlines follow from it */
export function createPool(
  url: string,
  size: number,
  log: Logger,
  statementMs = PATIENT_MS,
): pg.Pool {
  const pool = new pg.Pool({
    Client: withPreparedStatements(clientWithDeadlines(statementMs)),
    connectionString: url,
    max: size,
    connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
    idleTimeoutMillis: 60_000,
    keepAlive: true,
    keepAliveInitialDelayMillis: 30_000,
    application_name: 'headroom',
    onConnect: (client) => prepareSession(client, statementMs),
  });
  // Without listeners a dropped connection would end the process. Its query fails by itself.
  pool.on('error', (err) => {
    if (!pool.ending) log.warn(`An idle database connection was lost: ${err.message}`);
  });
  pool.on('connect', (client) => client.on('error', () => {}));
  return pool;
}

/**
 * Prisma's adapter sends and reads times with no zone, so the session's must be UTC. The deadline
 * for statements outside a transaction and prepared statements are only for a session that is ours alone: a pooler
 * announces a process id of its own making.
 */
async function prepareSession(client: pg.ClientBase, statementMs: number): Promise<void> {
  const { processID } = client as unknown as { processID: number | null };
  const results = await client.query(`
    SET TIME ZONE 'UTC';
    SELECT set_config('statement_timeout', '${statementMs}', false)
    WHERE pg_backend_pid() = ${Number(processID)}`);
  const [, own] = results as unknown as pg.QueryResult[];
  if (own?.rowCount) allowPrepared(client);
}
