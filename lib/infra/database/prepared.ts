import type pg from 'pg';
import { sha256 } from '@/lib/infra/secrets';

/** Begins a statement that runs with every commit, and costs Postgres more to plan than to run. */
export const PREPARED = '/* prepared */';

/** A plan that was made for small tables must not outlive their growth. */
const REPLAN_AFTER_MS = 1000;

const names = new Map<string, string>();
const unpooled = new WeakSet<object>();

/** Behind a pooler, the next transaction may get a session that lacks the statement. */
export function allowPrepared(client: pg.ClientBase): void {
  unpooled.add(client);
}

export function withPreparedStatements(Client: typeof pg.Client): typeof pg.Client {
  return class extends Client {
    #plannedAtMs = 0;

    override query(query: unknown, ...rest: unknown[]): never {
      const { text } = query as pg.QueryConfig;
      if (!text?.startsWith(PREPARED) || !unpooled.has(this))
        return super.query(...([query, ...rest] as unknown as [string])) as never;
      if (performance.now() - this.#plannedAtMs > REPLAN_AFTER_MS) {
        return super.query('DISCARD PLANS').then(() => {
          this.#plannedAtMs = performance.now();
          return this.query(query, ...rest);
        }) as never;
      }
      let name = names.get(text);
      if (!name) names.set(text, (name = sha256(text).slice(0, 32)));
      return super.query(
        ...([{ ...(query as object), name }, ...rest] as unknown as [string]),
      ) as never;
    }
  };
}
