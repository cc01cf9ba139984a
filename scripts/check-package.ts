// Installs Headroom into empty folders as an operator would, from a tarball and from a git URL,
// then runs the demo and uses the client. The git URL sees only what is committed.
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { findFreePort } from '@/lib/infra/free-port';
import manifest from '@/package.json';
import { ROOT } from './setup/steps.mjs';

const CONSUMER = `
import { Headroom } from 'headroom/client';
declare const process: { argv: string[] };
const [url = '', key = '', organization_id] = process.argv.slice(2);
const verdict = await new Headroom({ url, key }).track({ meter: 'fcu', quantity: 7, organization_id });
// @ts-expect-error Without real types, this line would compile.
void verdict.nonsense;
console.log(verdict.allowed ? verdict.used : verdict.error.code);
`;

const run = (cwd: string, command: string, ...args: string[]): string =>
  execFileSync(command, args, { cwd, encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] });

async function withDemo(
  folder: string,
  work: (url: string, key: string) => Promise<void>,
): Promise<void> {
  const port = String(await findFreePort());
  const { PATH, HOME } = process.env;
  const env: Partial<NodeJS.ProcessEnv> = { PATH, HOME, PORT: port };
  const demo = spawn('npx', ['--no', 'headroom'], { cwd: folder, env: env as NodeJS.ProcessEnv });
  const closed = once(demo, 'close');
  let output = '';
  demo.stderr.on('data', (data) => (output += data));
  try {
    const key = await new Promise<string>((resolve, reject) => {
      demo.stdout.on('data', (data) => {
        const printed = /Service key: (\S+)\n/.exec((output += data))?.[1];
        if (printed) resolve(printed);
      });
      void closed.then(() => reject(new Error(`The demo did not start:\n${output}`)));
    });
    await work(`http://localhost:${port}`, key);
  } finally {
    demo.kill();
    await closed;
  }
}

async function checkInstall(scratch: string, name: string, source: string): Promise<void> {
  const folder = path.join(scratch, name);
  fs.mkdirSync(folder);
  run(folder, 'npm', 'install', '--prefix=.', '--loglevel=error', '--prefer-offline', source);
  assert.match(run(folder, 'npx', '--no', '--', 'headroom', '--help'), /doctor/);
  assert.equal(run(folder, 'npx', '--no', '--', 'headroom', '--version').trim(), manifest.version);
  fs.writeFileSync(path.join(folder, 'use.mts'), CONSUMER);
  const options = ['--strict', '--module', 'nodenext', '--target', 'es2022'];
  run(folder, 'npx', '--no', '--', 'tsc', 'use.mts', ...options);

  await withDemo(folder, async (url, key) => {
    const page = await (await fetch(`${url}/pricing`)).text();
    const sheets = [...page.matchAll(/href="([^"]+\.css)"/g)].map(([, href]) => fetch(url + href));
    const css = await Promise.all(sheets.map(async (response) => (await response).text()));
    assert.match(page, /Pay as you go/);
    assert.match(css.join(), /\.text-muted/);
    const created = await fetch(`${url}/api/sandbox/organizations`, {
      method: 'POST',
      headers: { authorization: `Bearer ${key}` },
      body: JSON.stringify({ name: 'Synthetic', plan: 'pro' }),
    });
    const { organization_id } = await created.json();
    assert.equal(run(folder, 'node', 'use.mjs', url, key, organization_id).trim(), '7');
  });
  assert.ok(fs.existsSync(path.join(folder, '.headroom/postgres/cluster/PG_VERSION')));
  assert.ok(!fs.existsSync(path.join(folder, '.headroom/postgres/cluster/postmaster.pid')));
  console.log(`Installed from a ${name}: the demo and the client work.`);
}

const scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'headroom-package-'));
try {
  const packed = run(ROOT, 'npm', 'pack', '--silent', `--pack-destination=${scratch}`);
  await checkInstall(
    scratch,
    'tarball',
    path.join(scratch, packed.trim().split('\n').at(-1) ?? ''),
  );
  await checkInstall(scratch, 'git-url', `git+${pathToFileURL(ROOT).href}`);
} finally {
  fs.rmSync(scratch, { recursive: true, force: true });
}
