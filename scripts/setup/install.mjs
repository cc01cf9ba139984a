import fs from 'node:fs';
import path from 'node:path';
import { findPackage, ROOT, run, whenStale } from './steps.mjs';

/** Installs the locked packages, unless they are there. `npm ci` leaves the lock file as it is. */
export async function installPackages() {
  // A package has no lock file, and came with its dependencies.
  if (!fs.existsSync(path.join(ROOT, 'package-lock.json'))) return;
  const step = {
    label: 'Installing packages (a minute or two, once)',
    inputs: ['package-lock.json'],
    output: 'node_modules',
  };
  await whenStale(step, () => {
    // Over an existing folder, `install` does only what is missing.
    const args = [findPackage('next') ? 'install' : 'ci', '--include=dev', '--loglevel=error'];
    const options = { stdio: ['ignore', 2, 2], shell: process.platform === 'win32' };
    return run('npm', [...args, '--no-save', '--no-audit', '--no-fund'], options);
  });
}
