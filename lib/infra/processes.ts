import fs from 'node:fs';

export function isAlive(pid: number): boolean {
  // A container with no init process keeps the dead as zombies, which still take signals.
  if (!pid || /\) Z /.test(readIfPresent(`/proc/${pid}/stat`) ?? '')) return false;
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

export function readIfPresent(file: string): string | undefined {
  try {
    return fs.readFileSync(file, 'utf8');
  } catch {
    return undefined;
  }
}

/** Tells a process from a later one with the same pid. Empty where the system does not say. */
export function startTimeOf(pid: number): string {
  return readIfPresent(`/proc/${pid}/stat`)?.split(') ').at(-1)?.split(' ')[19] ?? '';
}
