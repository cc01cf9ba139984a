import pg from 'pg';
import type { Logger } from '@/lib/infra/log';

export const CONNECT_TIMEOUT_MS = 5000;

export function createPool(url: string, size: number, log: Logger): pg.Pool {
  const pool = new pg.Pool({
    connectionString: url,
    max: size,
    connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
    idleTimeoutMillis: 60_000,
    keepAlive: true,
    application_name: 'headroom',
    // Prisma's adapter sends and reads times with no zone, so the session's must be UTC.
    onConnect: (client) => client.query("SET TIME ZONE 'UTC'"),
  });
  // Without listeners a dropped connection would end the process. Its query fails by itself.
  pool.on('error', (err) => {
    if (!pool.ending) log.warn(`An idle database connection was lost: ${err.message}`);
  });
  pool.on('connect', (client) => client.on('error', () => {}));
  return pool;
}
