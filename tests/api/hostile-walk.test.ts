import http from 'node:http';
import fc from 'fast-check';
import { beforeAll, describe, expect, test } from 'vitest';
import { splitRoute } from '@/lib/api/openapi/build-document';
import { BOUNDS } from '@/lib/domain/bounds';
import { useApp } from '@/tests/support/app';
import { SERVICE_KEY } from '@/tests/support/http';
import { hostileInputs, unstorableInputs } from './support/hostile-input';
import { prepareTargets } from './support/live-targets';
import { addressOf, DECLARATIONS, sampleInput } from './support/routes';

/** For each route. Raise it for a deeper search. */
const RUNS = Number(process.env.HOSTILE_RUNS ?? 10);

const BROKEN_BODIES = {
  'cut-off JSON': '{"id": ',
  'not an object': 'null',
  'not UTF-8': Buffer.from([0x7b, 0x22, 0xff, 0xfe, 0x22, 0x3a, 0x31, 0x7d]),
  'nested 100,000 deep': `{"name":${'['.repeat(100_000)}${']'.repeat(100_000)}}`,
};

/** The operator's routes come last, since what they accept changes the catalog and the clock. */
const turnOf = ({ family, access }) => (family === 'sandbox' ? 2 : Number(!access.role));

const TAKING_INPUT = DECLARATIONS.filter(
  ({ params, query, body, rawBody }) => params || query || body || rawBody,
).toSorted((a, b) => turnOf(a) - turnOf(b));
const TAKING_JSON = TAKING_INPUT.filter(({ body }) => body);

describe('hostile input', { timeout: RUNS * 9000 }, () => {
  const app = useApp();
  let targets;
  beforeAll(async () => void (targets = await prepareTargets(app)));

  const wellFormed = (declaration) => sampleInput(declaration, targets.hints(declaration));

  /** Sends chunks with no Content-Length and no end, and gives the status that answers them. */
  function streamWithoutEnd(declaration) {
    const token = declaration.access.sessionOnly ? targets.subscriber.session.token : SERVICE_KEY;
    const request = http.request(app.url + addressOf(declaration, wellFormed(declaration)), {
      method: splitRoute(declaration).method,
      headers: { authorization: `Bearer ${token}`, 'transfer-encoding': 'chunked' },
      agent: false,
    });
    request.write(Buffer.alloc(BOUNDS.jsonBodyBytes + 1, ' '));
    return new Promise((resolve, reject) => {
      request.on('error', reject).on('response', ({ statusCode }) => {
        resolve(statusCode);
        request.destroy();
      });
    });
  }

  test('a body that is no JSON object gets 400', async () => {
    for (const declaration of TAKING_JSON) {
      for (const [kind, body] of Object.entries(BROKEN_BODIES)) {
        const { status } = await targets.send(declaration, { ...wellFormed(declaration), body });
        expect.soft(status, `${declaration.route}: ${kind}`).toBe(400);
      }
    }
  });

  test('an oversized body gets 413 without being read to its end', async () => {
    for (const declaration of TAKING_JSON) {
      expect.soft(await streamWithoutEnd(declaration), declaration.route).toBe(413);
    }
  });

  test.each(TAKING_INPUT.map((declaration) => [declaration.route, declaration]))(
    '%s never answers 500',
    async (route, declaration) => {
      // Hostile fields prove little in a request that would have been refused anyway. An order
      // has to name every key, which no sample does.
      if (
        declaration.body &&
        declaration.family !== 'sandbox' &&
        !/^PATCH .*\/catalog\//.test(route)
      ) {
        const { status, body } = await targets.send(declaration, wellFormed(declaration));
        expect(status, `A well-formed request got ${JSON.stringify(body)}`).toBeLessThan(300);
      }
      const hints = targets.hints(declaration);
      const examples = unstorableInputs(declaration, hints).map((input) => [input]);
      const property = fc.asyncProperty(hostileInputs(declaration, hints), async (input) => {
        const { status, body } = await targets.send(declaration, input);
        expect(status, JSON.stringify(body).slice(0, 500)).toBeLessThan(500);
      });
      await fc.assert(property, {
        examples,
        numRuns: examples.length + RUNS,
        endOnFailure: true,
      });
    },
  );
});
