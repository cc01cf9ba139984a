#!/usr/bin/env node
// Makes whatever is missing, then runs the CLI in this same process.
import fs from 'node:fs';
import { buildPages, bundleCli, generateDatabaseClient } from './setup/compile.mjs';
import { installPackages } from './setup/install.mjs';

if (fs.existsSync('.env')) process.loadEnvFile('.env');
const args = process.argv.slice(2);
const dev = args.includes('--dev');
const serves = args.length === 0 || (args[0] === 'start' && args.length === 1);
process.env.NODE_ENV = dev ? 'development' : 'production';

await installPackages();
await generateDatabaseClient();
await bundleCli();
if (serves) await buildPages();
await import('../dist/cli.js');
