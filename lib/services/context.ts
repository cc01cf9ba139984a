import type { Clock } from '@/lib/infra/clock';
import type { Config, StripeKeys } from '@/lib/infra/config/config';
import type { Database } from '@/lib/infra/database/types';
import type { Logger } from '@/lib/infra/log';
import type { Metrics } from '@/lib/infra/metrics';
import type { Vault } from '@/lib/infra/secrets';
import type { SessionProvider } from '@/lib/infra/sessions/types';

/** Everything outside the process that a service may touch. The first argument of each. */
export interface Context {
  config: Config;
  db: Database;
  /** The address that `db` uses, and one that passes by any pooler. */
  databaseUrl: string;
  directDatabaseUrl: string;
  clock: Clock;
  log: Logger;
  metrics: Metrics;
  vault: Vault;
  sessions: SessionProvider;
  serviceKey: string;
  /** Missing when the gateway is disabled. `origin` is set when the simulator stands in. */
  stripe?: StripeKeys & { origin?: string };
  /** The migrations that this release needs, and the folder that holds `prisma/`. */
  migrationNames: string[];
  projectRoot: string;
  resources: Map<string, { value: unknown; close(): Promise<unknown> | void }>;
}

/**
 * Declares something that each context has one of, such as a client or a cache: made on first use,
 * and closed with the context. It goes by name because Next's bundles each copy this module.
 */
export function defineResource<T>(
  name: string,
  create: (ctx: Context) => T,
  close?: (value: T) => Promise<unknown> | void,
): (ctx: Context) => T {
  return (ctx) => {
    let resource = ctx.resources.get(name);
    if (!resource) {
      const value = create(ctx);
      ctx.resources.set(name, (resource = { value, close: () => close?.(value) }));
    }
    return resource.value as T;
  };
}

const CURRENT = Symbol.for('headroom.context');
const holder = globalThis as { [CURRENT]?: Context };

/** The running server's context, for route handlers and pages. */
export function currentContext(): Context {
  const ctx = holder[CURRENT];
  if (!ctx) throw new Error('Start Headroom with "npm start" or "headroom", not with "next".');
  return ctx;
}

export function setCurrentContext(ctx: Context): void {
  holder[CURRENT] = ctx;
}
