import { spawn, type ChildProcessWithoutNullStreams } from 'node:child_process';
import { once } from 'node:events';
import path from 'node:path';

/** The developer's own settings and .env stay out, so that no run can reach their services. */
const INHERITED = ['PATH', 'HOME', 'TMPDIR', 'SystemRoot', 'LOG_LEVEL', 'HEADROOM_POSTGRES_BIN'];

export interface Spawned {
  child: ChildProcessWithoutNullStreams;
  /** The exit code, or null after a kill. */
  exited: Promise<number | null>;
  output(): string;
  /** Resolves once the output holds the text, and fails if the process ends first. */
  printed(text: string): Promise<void>;
}

/** Runs Node in `folder` with only the given settings. For tests and benchmarks. */
export function spawnNode(args: string[], folder: string, env: Record<string, string>): Spawned {
  const inherited = Object.fromEntries(INHERITED.map((name) => [name, process.env[name]]));
  const child = spawn(process.execPath, args, {
    cwd: folder,
    env: { ...inherited, ...env } as NodeJS.ProcessEnv,
  });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (data) => (output += data));
  const exited = once(child, 'close').then(([code]) => code as number | null);
  return {
    child,
    exited,
    output: () => output,
    printed: (text) =>
      new Promise((resolve, reject) => {
        if (output.includes(text)) resolve();
        child.stdout.on('data', () => output.includes(text) && resolve());
        void exited.then(() => reject(new Error(`The process ended early:\n${output}`)));
      }),
  };
}

/** Runs the CLI as a user would. */
export function spawnHeadroom(
  args: string[],
  folder: string,
  env: Record<string, string> = {},
  nodeFlags: string[] = [],
): Spawned {
  const cli = path.resolve(import.meta.dirname, 'headroom.mjs');
  return spawnNode([...nodeFlags, cli, ...args], folder, env);
}
