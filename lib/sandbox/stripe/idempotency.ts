import type pg from 'pg';
import { sha256 } from '@/lib/infra/secrets';
import type { ApiCall } from './api';
import { DAY } from './books';
import type { Connection } from './database';
import { invalid, Refusal } from './errors';

const MAX_KEY_LENGTH = 255;

export interface Reply {
  status: number;
  /** JSON. */
  body: string;
  replayed?: boolean;
}

/** Keeps a key's first answer, refusals included, for the 24 hours that Stripe promises and no longer. */
export async function replayOrRun(
  tx: pg.PoolClient,
  now: number,
  { method, path, params, idempotencyKey: key }: ApiCall,
  run: () => Promise<Reply>,
): Promise<Reply> {
  if (key === undefined || method !== 'POST') return run();
  if (key.length > MAX_KEY_LENGTH) {
    throw invalid(`An idempotency key may have at most ${MAX_KEY_LENGTH} characters.`);
  }
  const lock = await tx.query('SELECT pg_try_advisory_xact_lock(hashtextextended($1, 1)) AS won', [
    key,
  ]);
  if (!lock.rows[0].won) {
    throw new Refusal(409, 'Another request with this idempotency key is in progress.', {
      type: 'invalid_request_error',
      code: 'idempotency_key_in_use',
    });
  }

  const fingerprint = sha256(JSON.stringify([path, params]));
  const { rows } = await tx.query<Reply & { fingerprint: string }>(
    'SELECT fingerprint, status, body FROM stripe_simulator.replies WHERE key = $1 AND expires_at > $2',
    [key, now],
  );
  if (rows[0]?.fingerprint === fingerprint) return { ...rows[0], replayed: true };
  if (rows[0]) {
    throw new Refusal(400, 'This idempotency key was first used with other parameters.', {
      type: 'idempotency_error',
    });
  }

  const reply = await run();
  if (reply.status === 429) return reply;
  await tx.query(
    `INSERT INTO stripe_simulator.replies VALUES ($1, $2, $3, $4, $5)
     ON CONFLICT (key) DO UPDATE SET fingerprint = $2, status = $3, body = $4, expires_at = $5`,
    [key, fingerprint, reply.status, reply.body, now + DAY],
  );
  return reply;
}

export async function forgetOldReplies(connection: Connection, now: number): Promise<void> {
  await connection.query('DELETE FROM stripe_simulator.replies WHERE expires_at <= $1', [now]);
}
