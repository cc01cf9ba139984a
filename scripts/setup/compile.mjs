import path from 'node:path';
import { ROOT, runPackage, whenStale } from './steps.mjs';

const TO_STDERR = { stdio: ['ignore', 2, 2] };

export function generateDatabaseClient() {
  const step = {
    label: 'Generating the database client',
    inputs: ['prisma/schema', 'package.json'],
    output: 'lib/infra/database/generated',
  };
  return whenStale(step, () => runPackage('prisma', ['generate', '--no-hints'], TO_STDERR));
}

export function bundleCli() {
  const step = {
    label: 'Building the server',
    inputs: ['app/api', 'lib', 'scripts', 'package.json'],
    output: 'dist',
  };
  return whenStale(step, async () => {
    const { build } = await import('esbuild');
    await build({
      absWorkingDir: ROOT,
      entryPoints: ['lib/cli/main.ts'],
      outfile: path.join(ROOT, 'dist/cli.js'),
      bundle: true,
      packages: 'external',
      platform: 'node',
      format: 'esm',
      target: 'node20',
    });
  });
}

export function buildPages() {
  const step = {
    label: 'Building the pages (about a minute, once)',
    inputs: ['app', 'components', 'lib', 'public', 'proxy.ts', 'next.config.mjs', 'package.json'],
    output: '.next',
  };
  const env = { ...process.env, NODE_ENV: 'production' };
  return whenStale(step, () => runPackage('next', ['build'], { ...TO_STDERR, env }));
}
