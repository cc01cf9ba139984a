import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { PROJECT_ROOT } from './rig';

/** Builds a commit in a temporary folder for the time of `work`. A folder is used as it is. */
export async function withOtherCommit<T>(
  commit: string,
  work: (root: string) => Promise<T>,
): Promise<T> {
  if (fs.existsSync(path.join(commit, 'scripts/headroom.mjs'))) return work(path.resolve(commit));
  const root = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'headroom-bench-')));
  try {
    checkOut(commit, root);
    if (hasItsPackages(root)) {
      fs.symlinkSync(
        path.join(PROJECT_ROOT, 'node_modules'),
        path.join(root, 'node_modules'),
        'junction',
      );
      // With no lock file it installs nothing, and so leaves our packages alone.
      fs.rmSync(path.join(root, 'package-lock.json'));
    }
    console.error(`Building ${commit} in ${root}`);
    execFileSync(process.execPath, ['scripts/setup/build.mjs'], {
      cwd: root,
      stdio: ['ignore', 2, 2],
    });
    return await work(root);
  } finally {
    fs.rmSync(root, { recursive: true, force: true });
  }
}

function checkOut(commit: string, folder: string): void {
  const archive = path.join(folder, 'source.tar');
  try {
    const args = ['archive', '--output', archive, '--end-of-options', commit];
    execFileSync('git', args, { cwd: PROJECT_ROOT, stdio: 'pipe' });
  } catch (cause) {
    throw new Error(`"${commit}" is neither a commit nor a folder with Headroom in it.`, { cause });
  }
  execFileSync('tar', ['-xf', archive], { cwd: folder });
}

/** Whether every package that it locks is installed here, in the same version. */
function hasItsPackages(root: string): boolean {
  const ours = lockedIn(PROJECT_ROOT);
  return Object.entries(lockedIn(root)).every(
    ([name, { version }]) => name === '' || ours[name]?.version === version,
  );
}

function lockedIn(root: string): Record<string, { version?: string }> {
  return JSON.parse(fs.readFileSync(path.join(root, 'package-lock.json'), 'utf8')).packages;
}
