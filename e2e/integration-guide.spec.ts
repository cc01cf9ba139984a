import fs from 'node:fs';
import http from 'node:http';
import path from 'node:path';
import { once } from 'node:events';
import { buffer } from 'node:stream/consumers';
import { pathToFileURL } from 'node:url';
import { findFreePort } from '@/lib/infra/free-port';
import { spawnNode } from '@/scripts/spawn';
import { startPackage } from '@/scripts/setup/steps.mjs';
import { SERVICE_KEY } from '@/tests/support/http';
import { PROJECT_ROOT } from '@/tests/support/postgres';
import { removeFolder, scratchFolder } from '@/tests/support/scratch';
import { expect, test } from './support/fixtures';
import { createCappedOrganization } from './support/organization';

const guide = fs.readFileSync(path.join(PROJECT_ROOT, 'docs/integration.md'), 'utf8');
const [endpoint, holds, webhooks] = [...guide.matchAll(/```js\n(.*?)```/gs)].map(
  ([, code]) => code,
);

let project;

// An operator's project, with this checkout installed as `npm install <folder>` does it.
test.beforeAll(async () => {
  // Otherwise it would be the client as it was when the packages were installed.
  const compiler = startPackage('typescript-native', ['-p', 'tsconfig.client.json'], {
    bin: 'tsc',
  });
  expect(await compiler.exited).toBe(0);
  project = scratchFolder();
  fs.mkdirSync(path.join(project, 'node_modules'));
  fs.symlinkSync(PROJECT_ROOT, path.join(project, 'node_modules/headroom'), 'junction');
  for (const [name, code] of Object.entries({ endpoint, holds, webhooks })) {
    fs.writeFileSync(path.join(project, `${name}.mjs`), code);
  }
  fs.writeFileSync(path.join(project, 'client.mjs'), "export * from 'headroom/client';");
});
test.afterAll(() => removeFolder(project));

const load = (name) => import(pathToFileURL(path.join(project, `${name}.mjs`)).href);

async function cappedCustomer(server, dollars) {
  const customer = (await createCappedOrganization(server, dollars)).api;
  const spend = async () => (await customer.get('/api/v1/billing/budget')).body.current_spend_usd;
  return { ...customer, spend };
}

test("the guide's endpoint is under 20 lines, and stops exactly at the cap", async ({ demo }) => {
  expect(endpoint.trim().split('\n').length).toBeLessThan(20);
  const customer = await cappedCustomer(demo, 0.01);
  const PORT = String(await findFreePort());
  const env = { PORT, HEADROOM_URL: demo.url, HEADROOM_SERVICE_KEY: SERVICE_KEY };
  const server = spawnNode(['endpoint.mjs'], project, env);
  const ask = async (key, body) => {
    const headers = { 'x-api-key': key };
    const response = await fetch(`http://localhost:${PORT}`, { method: 'POST', headers, body });
    return `${response.status} ${await response.text()}`;
  };
  try {
    await server.printed('Listening');
    // A cent buys 1,000 tokens, which is twenty prompts of 50.
    const prompts = Array(50).fill('a'.repeat(50));
    const answers = await Promise.all(prompts.map((prompt) => ask(customer.token, prompt)));
    expect(answers.sort()).toEqual([
      ...Array(20).fill(`200 ${'A'.repeat(50)}`),
      ...Array(30).fill("402 This would take the month's spend past the cap of $0.01."),
    ]);
    expect(await customer.spend()).toBe(0.01);
    expect(await ask('hr_live_unknown', 'hello')).toMatch(/^401 /);
  } finally {
    server.child.kill();
  }
});

test("the guide's hold charges what was used, and nothing for failed work", async ({ demo }) => {
  const customer = await cappedCustomer(demo, 0.05);
  const { Headroom } = await load('client');
  const { complete } = await load('holds');
  const run = (callModel) =>
    complete(new Headroom({ url: demo.url, key: SERVICE_KEY }), customer.token, callModel);
  const model = async () => ({ text: 'Hello', tokens: 1500 });

  await expect(run(() => Promise.reject(new Error('The model is down')))).rejects.toThrow('down');
  expect(await run(model)).toBe('Hello');
  // The cap is 5,000 tokens, so 4,000 more can no longer be held.
  expect(await run(model)).toContain('past the cap');
  expect(await customer.spend()).toBe(0.015);
});

test("the guide's webhook handler takes a real delivery, and no altered one", async ({ demo }) => {
  const customer = await cappedCustomer(demo, 1);
  const receiver = http.createServer();
  await once(receiver.listen(0, '127.0.0.1'), 'listening');
  try {
    const url = `http://127.0.0.1:${receiver.address().port}/`;
    const created = await customer.post('/api/v1/webhooks', { url, events: ['limits_changed'] });
    expect(created.body).toHaveProperty('secret');
    process.env.HEADROOM_WEBHOOK_SECRET = created.body.secret;
    const delivered = once(receiver, 'request');
    await customer.delete('/api/v1/billing/budget');
    const [request, response] = await delivered;
    const body = await buffer(request);
    response.end();

    const { POST } = await load('webhooks');
    const statusFor = async (body) =>
      (await POST(new Request(url, { method: 'POST', headers: request.headers, body }))).status;
    expect(await statusFor(body)).toBe(204);
    expect(await statusFor(`${body} `)).toBe(400);
  } finally {
    receiver.close();
  }
});
