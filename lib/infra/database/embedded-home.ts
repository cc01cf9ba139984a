import fs from 'node:fs';
import path from 'node:path';
import {
  checkInstalledPostgres,
  findBundledPostgres,
  programIn,
  type PostgresUser,
  type Program,
} from './embedded-programs';

/** The conventional id of `nobody`, which works even where no such account is listed. */
const NOBODY = 65534;

/** Where the embedded Postgres lives, and how its programs are started. */
export interface PostgresHome {
  folder: string;
  /** The same folder, as the Postgres programs must name it. */
  folderForPostgres: string;
  /** Set when we are root, as whom Postgres refuses to run. */
  user: PostgresUser;
  /** Descriptors that follow stdin, stdout and stderr. */
  extraStdio: number[];
  program(name: Program): string;
  /** Removes what was set up for this run only. */
  release(): void;
}

/**
 * Under root, the project may sit in a private folder that Postgres's user cannot enter. We change
 * no permissions there: Postgres gets its data folder as an open descriptor, and a copy of the
 * bundled programs in /tmp.
 */
export async function preparePostgresHome(
  dataDir: string,
  installedBin?: string,
): Promise<PostgresHome> {
  const user = process.getuid?.() === 0 ? { uid: NOBODY, gid: NOBODY } : undefined;
  if (installedBin) checkInstalledPostgres(installedBin, user);
  const folder = path.join(dataDir, 'postgres');
  fs.mkdirSync(folder, { recursive: true, mode: 0o700 });
  if (user) handOver(folder);
  const descriptor = user && !isOpenToAll(dataDir) ? fs.openSync(folder, 'r') : undefined;
  const { bin, copy } = installedBin ? { bin: installedBin } : await reachBundledPostgres(user);
  return {
    folder,
    folderForPostgres: descriptor === undefined ? folder : '/proc/self/fd/3',
    user,
    extraStdio: descriptor === undefined ? [] : [descriptor],
    program: (name) => programIn(bin, name),
    release() {
      if (descriptor !== undefined) fs.closeSync(descriptor);
      if (copy) fs.rmSync(copy, { recursive: true, force: true });
    },
  };
}

async function reachBundledPostgres(user: PostgresUser): Promise<{ bin: string; copy?: string }> {
  const bundled = await findBundledPostgres();
  const copy = user && !isOpenToAll(bundled) ? copyForAll(bundled) : undefined;
  return { bin: path.join(copy ?? bundled, 'bin'), copy };
}

function isOpenToAll(folder: string): boolean {
  const real = fs.realpathSync(folder);
  const parent = path.dirname(real);
  return (fs.statSync(real).mode & 0o001) !== 0 && (parent === real || isOpenToAll(parent));
}

function copyForAll(source: string): string {
  const copy = fs.mkdtempSync('/tmp/headroom-postgres-');
  fs.cpSync(source, copy, { recursive: true, verbatimSymlinks: true });
  for (const entry of withContents(copy)) fs.chmodSync(entry, 0o755);
  return copy;
}

function handOver(folder: string): void {
  if (fs.statSync(folder).uid === NOBODY) return;
  for (const entry of withContents(folder)) fs.lchownSync(entry, NOBODY, NOBODY);
}

function withContents(folder: string): string[] {
  const names = fs.readdirSync(folder, { recursive: true, encoding: 'utf8' });
  return [...names.map((name) => path.join(folder, name)), folder];
}
