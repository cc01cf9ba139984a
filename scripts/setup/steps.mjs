// Runs before any package is installed, so it uses only Node's own modules.
import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

export const ROOT = path.resolve(import.meta.dirname, '../..');

process.env.NEXT_TELEMETRY_DISABLED = '1';
process.env.CHECKPOINT_DISABLE = '1';
// Naming any executable stops Prisma from downloading a native engine that we never use.
process.env.PRISMA_SCHEMA_ENGINE_BINARY ??= process.execPath;

const ABANDONED_LOCK_MS = 15_000;
const STOP_SIGNALS = ['SIGINT', 'SIGTERM'];

/** @typedef {import('node:child_process').SpawnOptions} SpawnOptions */

/**
 * Starts a command that ends when this process does. Being told to stop counts as its failure.
 * @param {string} command
 * @param {string[]} args
 * @param {SpawnOptions} [options]
 */
function start(command, args, options = {}) {
  const child = spawn(command, args, { cwd: ROOT, stdio: 'inherit', ...options });
  const forward = (signal) => child.kill(signal);
  for (const signal of STOP_SIGNALS) process.on(signal, forward);
  const abandon = () => child.kill();
  process.once('exit', abandon);
  const exited = once(child, 'exit').then(([code]) => {
    for (const signal of STOP_SIGNALS) process.off(signal, forward);
    process.off('exit', abandon);
    return code === 0 && !child.killed ? 0 : code || 1;
  });
  return { child, exited };
}

/**
 * Starts a program that an installed package provides.
 * @param {string} packageName
 * @param {string[]} args
 * @param {{ bin?: string } & SpawnOptions} [options]
 */
export function startPackage(packageName, args, { bin = packageName, ...options } = {}) {
  const folder = findPackage(packageName);
  if (!folder) throw new Error(`The package ${packageName} is not installed. Run "npm install".`);
  const manifest = JSON.parse(fs.readFileSync(path.join(folder, 'package.json'), 'utf8'));
  const script = typeof manifest.bin === 'string' ? manifest.bin : manifest.bin[bin];
  return start(process.execPath, [path.join(folder, script), ...args], options);
}

/** @param {Parameters<typeof start>} command */
export function run(...command) {
  return exitIfFailed(start(...command));
}

/** @param {Parameters<typeof startPackage>} program */
export function runPackage(...program) {
  return exitIfFailed(startPackage(...program));
}

async function exitIfFailed({ exited }) {
  const code = await exited;
  if (code !== 0) process.exit(code);
}

/**
 * @param {string} packageName
 * @returns {string | undefined} the package's folder
 */
export function findPackage(packageName) {
  for (let folder = ROOT; ; folder = path.dirname(folder)) {
    const candidate = path.join(folder, 'node_modules', packageName);
    if (fs.existsSync(path.join(candidate, 'package.json'))) return candidate;
    if (folder === path.dirname(folder)) return undefined;
  }
}

/** @param {string[]} inputs files and folders, relative to the project */
export function fingerprint(inputs) {
  const hash = createHash('sha256');
  const add = (relative) => {
    const absolute = path.join(ROOT, relative);
    const stat = fs.statSync(absolute, { throwIfNoEntry: false });
    if (stat?.isFile()) hash.update(relative).update(fs.readFileSync(absolute));
    if (!stat?.isDirectory()) return;
    for (const name of fs.readdirSync(absolute).sort()) add(path.join(relative, name));
  };
  inputs.forEach(add);
  return hash.digest('hex');
}

/**
 * Does a step unless its output folder was made from the same inputs.
 * @param {{ label: string, inputs: string[], output: string }} step
 * @param {() => Promise<void>} work
 */
export async function whenStale({ label, inputs, output }, work) {
  const stamp = path.join(ROOT, output, '.headroom-stamp');
  const current = fingerprint(inputs);
  const isDone = () => fs.existsSync(stamp) && fs.readFileSync(stamp, 'utf8') === current;
  if (isDone()) return;
  const unlock = await lockSetup();
  if (!isDone()) {
    console.error(`→ ${label}`);
    fs.rmSync(stamp, { force: true });
    await work();
    fs.writeFileSync(stamp, current);
  }
  unlock();
}

/** Instances that start together from one folder take turns. Returns the function that unlocks. */
async function lockSetup() {
  const file = path.join(ROOT, '.setup.lock');
  for (;;) {
    try {
      fs.writeFileSync(file, String(process.pid), { flag: 'wx' });
      break;
    } catch (error) {
      if (error.code !== 'EEXIST') throw error;
      // Its holder touches the file all the while, so an old one was left by a killed process.
      const touchedMs = fs.statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? Infinity;
      if (Date.now() - touchedMs > ABANDONED_LOCK_MS) fs.rmSync(file, { force: true });
      await sleep(200);
    }
  }
  const touching = setInterval(() => fs.writeFileSync(file, String(process.pid)), 1000).unref();
  const unlock = () => {
    clearInterval(touching);
    process.off('exit', unlock);
    fs.rmSync(file, { force: true });
  };
  process.once('exit', unlock);
  return unlock;
}
