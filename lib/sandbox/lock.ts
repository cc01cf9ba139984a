import { createPool } from '@/lib/infra/database/pool';
import type { Context } from '@/lib/services/context';

/** Runs `work` on one instance at a time. The lock has a connection to itself, and ends with it. */
export async function withSandboxLock<T>(
  ctx: Context,
  name: string,
  work: () => Promise<T>,
): Promise<T> {
  const pool = createPool(ctx.directDatabaseUrl, 1, ctx.log);
  const connection = await pool.connect();
  try {
    await connection.query('SELECT pg_advisory_lock(hashtext($1))', [`sandbox:${name}`]);
    return await work();
  } finally {
    connection.release();
    await pool.end();
  }
}
