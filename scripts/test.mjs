// Sets everything up, then runs each check, quickest first, keeping two cores busy.
import { buildPages, bundleCli, generateDatabaseClient } from './setup/compile.mjs';
import { installPackages } from './setup/install.mjs';
import { runPackage } from './setup/steps.mjs';

async function check(name, work) {
  console.log(`→ ${name}`);
  const startedMs = performance.now();
  await work();
  console.log(`✓ ${name}, in ${Math.round((performance.now() - startedMs) / 1000)} s`);
}

async function checkBesideLint() {
  await check('Formatting', () =>
    runPackage('prettier', ['--check', '--cache', '.', '--log-level=warn']),
  );
  // TypeScript 7 checks five times as fast. The linter and Next still need the API of version 6.
  await check('Types', () => runPackage('typescript-native', ['--noEmit'], { bin: 'tsc' }));
  await check('Dead code', () => runPackage('knip', []));
  await check('Production build', () => bundleCli().then(buildPages));
}

await installPackages();
await generateDatabaseClient();
await Promise.all([
  check('Lint', () => runPackage('eslint', ['.', '--max-warnings=0'])),
  checkBesideLint(),
]);
await check('Unit and integration tests', () => runPackage('vitest', ['run']));
await check('Browser and server tests', () =>
  runPackage('@playwright/test', ['test'], { bin: 'playwright' }),
);
