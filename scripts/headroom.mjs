#!/usr/bin/env node
// Makes whatever is missing, then runs the CLI in this same process.
import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { buildPages, bundleCli, generateDatabaseClient } from './setup/compile.mjs';
import { installPackages } from './setup/install.mjs';
import { isInstalledPackage, stageInstalledPackage } from './setup/stage.mjs';

if (fs.existsSync('.env')) process.loadEnvFile('.env');
process.env.NODE_ENV = process.argv.includes('--dev') ? 'development' : 'production';

if (isInstalledPackage) {
  await import(pathToFileURL(path.join(stageInstalledPackage(), 'scripts/headroom.mjs')).href);
} else {
  await installPackages();
  await generateDatabaseClient();
  await bundleCli();
  const { main } = await import('../dist/cli.js');
  await main(buildPages);
}
