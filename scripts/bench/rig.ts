import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import pLimit from 'p-limit';
import { loadConfig } from '@/lib/infra/config/config';
import { findFreePort } from '@/lib/infra/free-port';
import { newId, newSecret } from '@/lib/infra/ids';
import type { DemoSessions } from '@/lib/infra/sessions/demo';
import { setBudget } from '@/lib/services/metering/budget/set-budget';
import type { Context } from '@/lib/services/context';
import { createKey } from '@/lib/services/operations/create-key';
import { ensureOrganization } from '@/lib/services/accounts/organizations/ensure-organization';
import { lockOrganization } from '@/lib/services/accounts/organizations/lock-organization';
import { setStanding } from '@/lib/services/catalog/terms/set-standing';
import { openContext } from '@/lib/server/open-context';
import { spawnNode } from '@/scripts/spawn';

export const PROJECT_ROOT = path.resolve(import.meta.dirname, '../..');

const SAMPLE_EVERY_MS = 100;

/** The production server on a fresh embedded Postgres, with fsync on. */
export interface Server {
  url: string;
  env: Record<string, string>;
}

export interface Rig extends Server {
  /** The benchmark's own connection to the same database. */
  ctx: Context;
  /** The server's resident memory, from its own metrics. */
  memoryMb(): Promise<number>;
}

/** @param root the folder of the Headroom to run */
export async function withServer<T>(
  root: string,
  work: (server: Server) => Promise<T>,
): Promise<T> {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'headroom-bench-'));
  const env = {
    PORT: String(await findFreePort()),
    HEADROOM_DATA_DIR: folder,
    HEADROOM_SEED: 'none',
    HEADROOM_SERVICE_KEY: newSecret('hr_service'),
    HEADROOM_REQUESTS_PER_SECOND: '1000000',
  };
  const server = spawnNode([path.join(root, 'scripts/headroom.mjs'), 'start'], folder, env);
  try {
    await server.printed('is running at');
    return await work({ url: `http://localhost:${env.PORT}`, env });
  } finally {
    server.child.kill();
    await server.exited;
    fs.rmSync(folder, { recursive: true, force: true });
  }
}

export function withRig<T>(work: (rig: Rig) => Promise<T>): Promise<T> {
  return withServer(PROJECT_ROOT, async ({ url, env }) => {
    const { ctx, close } = await openContext(loadConfig(env), { projectRoot: PROJECT_ROOT });
    const memoryMb = async (): Promise<number> => {
      const headers = { authorization: `Bearer ${env.HEADROOM_SERVICE_KEY}` };
      const metrics = await (await fetch(`${url}/api/metrics`, { headers })).text();
      return Number(/^process_resident_memory_bytes (\d+)/m.exec(metrics)?.[1]) / 2 ** 20;
    };
    return work({ url, ctx, env, memoryMb }).finally(close);
  });
}

/** With the service key. A body makes it a POST. */
export async function call<Answer>(
  { url, env }: Server,
  path: string,
  body?: object,
): Promise<Answer> {
  const response = await fetch(url + path, {
    method: body ? 'POST' : 'GET',
    headers: {
      authorization: `Bearer ${env.HEADROOM_SERVICE_KEY}`,
      'content-type': 'application/json',
    },
    body: JSON.stringify(body),
  });
  if (!response.ok) throw new Error(`${path} answered ${await response.text()}`);
  return (await response.json()) as Answer;
}

export async function watchMemory(
  rig: Rig,
  step: () => Promise<number>,
): Promise<{ result: number; seconds: number; peakMb: number }> {
  const startedMs = performance.now();
  const running = step();
  const ended = running.then(() => true);
  let peakMb = 0;
  do peakMb = Math.max(peakMb, await rig.memoryMb());
  while (!(await Promise.race([ended, sleep(SAMPLE_EVERY_MS, false)])));
  return { result: await running, seconds: (performance.now() - startedMs) / 1000, peakMb };
}

export interface Customer {
  id: string;
  key: string;
  session: string;
}

/** On pay as you go under a hard cap, so that every event is priced and checked against it. */
export function createCustomers(ctx: Context, count: number): Promise<Customer[]> {
  const actor = { type: 'cli' } as const;
  const role = 'account_admin';
  const budget = { capCents: 100_000_000, hardCap: true, allowSoftOverage: true, alertEmail: null };
  return pLimit(4).map(Array.from({ length: count }), async () => {
    const [id, name] = [newId('org'), 'Synthetic benchmark'];
    await ensureOrganization(ctx, id, name);
    await ctx.db.$transaction(async (tx) =>
      setStanding(ctx, tx, actor, await lockOrganization(tx, id), {
        planKey: 'payg',
        suspendedAt: null,
      }),
    );
    await setBudget(ctx, actor, id, budget);
    const { secret } = await createKey(ctx, actor, id, { name, role, test: false });
    const session = await (ctx.sessions as DemoSessions).issue({
      userId: newId('user'),
      organizationId: id,
      organizationName: name,
      role,
      systemAdmin: false,
    });
    return { id, key: secret, session };
  });
}
