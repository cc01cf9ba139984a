import { once } from 'node:events';
import path from 'node:path';
import { loadConfig } from '@/lib/infra/config/config';
import type { Context } from '@/lib/services/context';
import { openContext } from '@/lib/server/open-context';

/** The CLI runs as dist/cli.js. */
export const PROJECT_ROOT = path.resolve(import.meta.dirname, '..');

const STOP_DEADLINE_MS = 45_000;

export function progress(step: string): void {
  console.error(`→ ${step}`);
}

/** Runs a command's work on the configured database, sharing the embedded one if a server has it. */
export async function withContext<T>(work: (ctx: Context) => Promise<T>): Promise<T> {
  const { ctx, close } = await openContext(loadConfig(process.env), { projectRoot: PROJECT_ROOT });
  try {
    return await work(ctx);
  } finally {
    await close();
  }
}

/** Resolves at Ctrl-C or SIGTERM. Repeats are ignored, since npm forwards what we also get. */
export async function stopRequested(): Promise<void> {
  const requested = new AbortController();
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => requested.abort());
  // npm's shell can die of a signal without passing it on, which leaves us with a new parent.
  const parent = process.ppid;
  const orphaned = (): boolean => 'npm_command' in process.env && process.ppid !== parent;
  setInterval(() => orphaned() && requested.abort(), 500);
  await once(requested.signal, 'abort');
  // With the database away, unfinished work would retry for ever. It is safe to abandon.
  setTimeout(() => process.exit(1), STOP_DEADLINE_MS);
}
