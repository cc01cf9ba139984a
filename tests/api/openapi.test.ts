import fs from 'node:fs';
import path from 'node:path';
import { Validator } from '@seriousme/openapi-schema-validator';
import prettier from 'prettier';
import { beforeAll, describe, expect, test } from 'vitest';
import { useApp } from '@/tests/support/app';
import { PROJECT_ROOT } from '@/tests/support/postgres';
import { breakingChanges } from './support/breaking-changes';
import { DECLARATIONS } from './support/routes';

const SNAPSHOT = path.join(PROJECT_ROOT, 'tests/fixtures/openapi.json');

async function writeSnapshot(document) {
  const text = JSON.stringify({ ...document, servers: [{ url: 'https://billing.example.com' }] });
  const options = { ...(await prettier.resolveConfig(SNAPSHOT)), filepath: SNAPSHOT };
  fs.writeFileSync(SNAPSHOT, await prettier.format(text, options));
}

describe('the OpenAPI document', () => {
  const app = useApp({ worker: false });
  let document;
  beforeAll(async () => {
    document = (await app.anonymous.get('/api/openapi.json')).body;
  });

  const operations = () =>
    Object.entries(document.paths).flatMap(([address, methods]) =>
      Object.entries(methods).map(([method, operation]) => ({ address, method, ...operation })),
    );

  test('is valid OpenAPI 3.1, by a validator that refuses a broken one', async () => {
    const validator = new Validator();
    expect(await validator.validate(structuredClone(document))).toEqual({ valid: true });
    expect(validator.version).toBe('3.1');
    const broken = { ...document, paths: { '/x': { get: { responses: { 200: {} } } } } };
    expect((await new Validator().validate(broken)).valid).toBe(false);
  });

  test('holds every declared route once, with the core family first', () => {
    const routes = operations().map(({ method, address }) => `${method.toUpperCase()} ${address}`);
    expect(routes.toSorted()).toEqual(DECLARATIONS.map(({ route }) => route).toSorted());
    expect(new Set(operations().map(({ operationId }) => operationId)).size).toBe(routes.length);
    expect(document.tags[0].name).toBe('core');
    expect(operations()[0]).toMatchObject({ address: '/api/v1/billing/events', tags: ['core'] });
    expect(document.servers).toEqual([{ url: app.ctx.config.appUrl }]);
  });

  test('declares exactly the parameters that each path has', () => {
    for (const { address, parameters } of operations()) {
      const declared = parameters.filter((parameter) => parameter.in === 'path');
      const inPath = [...address.matchAll(/\{(\w+)\}/g)].map(([, name]) => name);
      expect.soft(declared.map(({ name }) => name).sort(), address).toEqual(inPath.sort());
    }
  });

  test("describes a batch's events as it describes a single event", () => {
    const bodyOf = (address) =>
      document.paths[address].post.requestBody.content['application/json'].schema;
    const event = bodyOf('/api/v1/billing/events');
    expect(event.required).toEqual(['id', 'meter']);
    expect(event.properties.id).toMatchObject({ type: 'string', minLength: 1, maxLength: 200 });
    expect(bodyOf('/api/v1/billing/events/batch').properties.events.items).toEqual(event);
  });

  test("spells each family's error codes as that family answers them", () => {
    const { responses } = document.paths['/platform/organizations/{organization_id}/billing'].get;
    expect(responses[404].$ref).toBe('#/components/responses/not_found');
  });

  test('has removed and narrowed nothing since the snapshot', async () => {
    if (process.env.UPDATE_OPENAPI) await writeSnapshot(document);
    const snapshot = JSON.parse(fs.readFileSync(SNAPSHOT, 'utf8'));
    expect(breakingChanges(snapshot, document)).toEqual([]);
  });
});
