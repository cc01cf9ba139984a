import http from 'node:http';
import fc from 'fast-check';
import { beforeAll, describe, expect, test } from 'vitest';
import { splitRoute } from '@/lib/api/openapi/build-document';
import { LIMITS } from '@/lib/domain/limits';
import { useApp } from '@/tests/support/app';
import { SERVICE_KEY } from '@/tests/support/http';
import { hostileInputs } from './support/hostile-input';
import { addressOf, call, DECLARATIONS, hintsFor, sampleInput } from './support/routes';

/** For each route. Raise it for a deeper search. */
const RUNS = Number(process.env.HOSTILE_RUNS ?? 20);
const SEED = 20260410;

const BROKEN_BODIES = {
  'cut-off JSON': '{"id": ',
  'not an object': 'null',
  'not UTF-8': Buffer.from([0x7b, 0x22, 0xff, 0xfe, 0x22, 0x3a, 0x31, 0x7d]),
  'nested 100,000 deep': `{"name":${'['.repeat(100_000)}${']'.repeat(100_000)}}`,
};

describe('hostile input', () => {
  const app = useApp();
  let org;
  beforeAll(async () => {
    const created = await app.service.post('/api/sandbox/organizations', {
      name: 'Synthetic Co',
      plan: 'starter',
    });
    org = { id: created.body.organization_id, session: app.as(created.body.sessions.admin) };
  });

  const clientFor = ({ access }) => (access.sessionOnly ? org.session : app.service);
  const headersFor = ({ access }) => (access.role ? { 'x-organization-id': org.id } : {});
  const takingJson = DECLARATIONS.filter(({ body }) => body);
  const wellFormed = (declaration) => sampleInput(declaration, hintsFor(app, org));

  /** Sends chunks with no Content-Length until the server answers, and gives its status. */
  function streamWithoutEnd(declaration) {
    const token = declaration.access.sessionOnly ? org.session.token : SERVICE_KEY;
    const request = http.request(app.url + addressOf(declaration, wellFormed(declaration)), {
      method: splitRoute(declaration).method,
      headers: { authorization: `Bearer ${token}`, 'transfer-encoding': 'chunked' },
      agent: false,
    });
    request.write(Buffer.alloc(LIMITS.jsonBodyBytes + 1, ' '));
    return new Promise((resolve, reject) => {
      request.on('error', reject).on('response', ({ statusCode }) => {
        resolve(statusCode);
        request.destroy();
      });
    });
  }

  test('a body that is no JSON object gets 400', async () => {
    for (const declaration of takingJson) {
      for (const [kind, body] of Object.entries(BROKEN_BODIES)) {
        const input = { ...wellFormed(declaration), body };
        const answer = await call(
          clientFor(declaration),
          declaration,
          input,
          headersFor(declaration),
        );
        expect.soft(answer.status, `${declaration.route}: ${kind}`).toBe(400);
      }
    }
  });

  test('an oversized body gets 413 without being read to its end', async () => {
    for (const declaration of takingJson) {
      expect.soft(await streamWithoutEnd(declaration), declaration.route).toBe(413);
    }
  });

  // Operator's routes come last, since what they accept changes the catalog and the clock.
  const turnOf = ({ family, access }) => (family === 'sandbox' ? 2 : access.role ? 0 : 1);
  const operatorLast = DECLARATIONS.filter(
    ({ params, query, body, rawBody }) => params || query || body || rawBody,
  ).toSorted((a, b) => turnOf(a) - turnOf(b));

  test.each(operatorLast.map((declaration) => [declaration.route, declaration]))(
    '%s never answers 500',
    async (_, declaration) => {
      const inputs = hostileInputs(declaration, hintsFor(app, org));
      const property = fc.asyncProperty(inputs, async (input) => {
        const client = clientFor(declaration);
        const { status, body } = await call(client, declaration, input, headersFor(declaration));
        expect(status, JSON.stringify(body).slice(0, 500)).toBeLessThan(500);
      });
      await fc.assert(property, { seed: SEED, numRuns: RUNS, endOnFailure: true });
    },
  );
});
