// Sets everything up, then runs each check, keeping two cores busy.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { buildPages, bundleCli, generateDatabaseClient } from './setup/compile.mjs';
import { installPackages } from './setup/install.mjs';
import { runPackage, startPackage } from './setup/steps.mjs';

const seconds = (sinceMs) => Math.round((performance.now() - sinceMs) / 1000);

async function check(name, work) {
  console.log(`→ ${name}`);
  const startedMs = performance.now();
  await work();
  console.log(`✓ ${name}, in ${seconds(startedMs)} s`);
}

async function checkBesideBuild() {
  // TypeScript 7 checks five times as fast. The linter and Next still need the API of version 6.
  await check('Types', () => runPackage('typescript-native', ['--noEmit'], { bin: 'tsc' }));
  await check('Formatting', () =>
    runPackage('prettier', ['--check', '--cache', '.', '--log-level=warn']),
  );
  await check('Dead code', () => runPackage('knip', []));
}

async function testAndCheckStripeRequests() {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'headroom-stripe-'));
  process.once('exit', () => fs.rmSync(folder, { recursive: true, force: true }));
  const file = (process.env.STRIPE_REQUESTS_FILE = path.join(folder, 'requests.jsonl'));
  await check('Unit and integration tests', () => runPackage('vitest', ['run']));
  await check("Requests against Stripe's types", () =>
    runPackage('tsx', ['scripts/check-stripe-requests.ts', file]),
  );
}

/** A failure waits for the tests to end: cutting them short would leave their servers running. */
function lintWhileIdle() {
  const { child, exited } = startPackage('eslint', ['.', '--max-warnings=0']);
  os.setPriority(child.pid, os.constants.priority.PRIORITY_LOW);
  return async () => {
    if ((await exited) === 0) return;
    console.error('✗ Lint. "npm run lint" shows its findings again.');
    process.exit(1);
  };
}

await installPackages();
await generateDatabaseClient();
const startedMs = performance.now();
// The checkers make much short-lived garbage, and Node's default collects it too often.
process.env.NODE_OPTIONS = `--max-semi-space-size=64 ${process.env.NODE_OPTIONS ?? ''}`;
const finishLint = lintWhileIdle();
await Promise.all([
  check('Production build', () => bundleCli().then(buildPages)),
  checkBesideBuild(),
]);
await testAndCheckStripeRequests();
await check('Browser and server tests', () =>
  runPackage('@playwright/test', ['test'], { bin: 'playwright' }),
);
await check('Lint', finishLint);
console.log(`All checks passed, in ${seconds(startedMs)} s`);
