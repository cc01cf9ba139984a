// Sets everything up, then runs each check in turn, quickest first.
import { buildPages, bundleCli, generateDatabaseClient } from './setup/compile.mjs';
import { installPackages } from './setup/install.mjs';
import { runPackage } from './setup/steps.mjs';

const CHECKS = [
  ['Formatting', () => runPackage('prettier', ['--check', '.', '--log-level=warn'])],
  ['Lint', () => runPackage('eslint', ['.', '--max-warnings=0'])],
  ['Types', () => runPackage('typescript', ['--noEmit'], { bin: 'tsc' })],
  ['Dead code', () => runPackage('knip', [])],
  ['Unit and integration tests', () => runPackage('vitest', ['run'])],
  ['Production build', () => bundleCli().then(buildPages)],
  [
    'Browser and server tests',
    () => runPackage('@playwright/test', ['test'], { bin: 'playwright' }),
  ],
];

await installPackages();
await generateDatabaseClient();
for (const [name, check] of CHECKS) {
  console.log(`\n→ ${name}`);
  const startedMs = performance.now();
  await check();
  console.log(`  ${name}: passed in ${Math.round((performance.now() - startedMs) / 1000)} s`);
}
