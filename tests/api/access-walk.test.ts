import { beforeAll, describe, expect, test } from 'vitest';
import { answerNoSuchRoute } from '@/lib/api/no-such-route';
import { splitRoute } from '@/lib/api/openapi/build-document';
import { ROLES } from '@/lib/domain/roles';
import nextConfig from '@/next.config.mjs';
import { appForTest, useApp } from '@/tests/support/app';
import { call, DECLARATIONS, hintsFor, ROUTE_MODULES, sampleInput } from './support/routes';

const REWRITES = await nextConfig.rewrites();

const MOVING_NO_MONEY = [
  'POST /api/v1/billing/subscription/preview',
  'POST /api/v1/billing/checkout/{id}/confirm',
];

/** These follow demo sign-in, which may also run beside another gateway. */
const DEMO_SIGN_IN = /\/(personas|session|demo\/mail)$/;

/** Where Next looks for the handler of a public path. */
function fileFor(path) {
  const [from = '', to = ''] =
    REWRITES.map(({ source, destination }) =>
      [source, destination].map((p) => p.split(':')[0]),
    ).find(([prefix]) => path.startsWith(prefix)) ?? [];
  return `/app${path.replace(from, to).replace(/\{(\w+)\}/g, '[$1]')}/route.ts`;
}

function declarationFaults({ file, exports }) {
  if (Object.keys(exports).length === 0) return [`${file} exports nothing`];
  return Object.entries(exports).flatMap(([name, handler]) => {
    if (file === '/app/api/[...unknown]/route.ts' && handler === answerNoSuchRoute) return [];
    const { declaration } = handler;
    if (!declaration) return `${file}: ${name} has no declaration`;
    const { method, path } = splitRoute(declaration);
    const inPlace = method === name && fileFor(path) === file;
    return inPlace ? [] : `${file}: ${name} declares ${declaration.route}`;
  });
}

describe('route files', () => {
  test('each export is a declaration of its own method and path', () => {
    expect(ROUTE_MODULES.flatMap(declarationFaults)).toEqual([]);
  });

  test('a bare handler, a misplaced declaration and an empty file are faults', () => {
    const file = '/app/api/things/route.ts';
    const GET = { declaration: { route: 'GET /api/other' } };
    expect(declarationFaults({ file, exports: { GET, POST: () => new Response() } })).toEqual([
      `${file}: GET declares GET /api/other`,
      `${file}: POST has no declaration`,
    ]);
    expect(declarationFaults({ file, exports: {} })).toHaveLength(1);
  });

  test('outside the sandbox, only these routes are public', () => {
    const open = DECLARATIONS.filter(
      ({ access, family }) => access === 'public' && family !== 'sandbox',
    );
    expect(open.map(({ route }) => route).sort()).toEqual([
      'GET /api/health',
      'GET /api/health/live',
      'GET /api/openapi.json',
      'GET /api/v1/subscription-policies/plans',
      'GET /api/v1/subscription-policies/plans/{plan_id}',
      'GET /api/v1/subscription-policies/usage-scenarios',
      'GET /billing/plans/public',
      'POST /api/v1/billing/stripe_webhook',
      'POST /api/webhooks/clerk',
      'POST /billing/webhooks/stripe',
    ]);
  });

  test('every route under /api/v1/admin is for system admins', () => {
    const admin = DECLARATIONS.filter(({ route }) => route.includes(' /api/v1/admin/'));
    expect(admin.length).toBeGreaterThan(0);
    expect(admin.filter(({ access }) => access !== 'admin').map(({ route }) => route)).toEqual([]);
  });
});

describe('every route that is not public', () => {
  const app = useApp();
  const guarded = DECLARATIONS.filter(({ access }) => access !== 'public');
  const scoped = guarded.filter(({ access }) => access.role);
  let org, other;
  beforeAll(async () => {
    org = await app.createOrganization({ plan: 'pro' });
    other = await app.createOrganization({ plan: 'pro' });
  });

  /** Sends a well-formed request, and expects one of the errors that `defineRoute` gives. */
  async function expectRefusal(expected, client, declaration, { edit, headers } = {}) {
    const input = sampleInput(declaration, hintsFor(app, org));
    const { status, body } = await call(client, declaration, edit?.(input) ?? input, headers);
    const [wantedStatus, code] = expected.split(' ');
    const spelled = declaration.translateError?.({ code, message: '' }).code ?? code;
    expect
      .soft(`${status} ${body.error?.code}`, declaration.route)
      .toBe(`${wantedStatus} ${spelled}`);
  }

  test('refuses no credentials, an unknown key and a forged session', async () => {
    const forged = `${org.admin.token.split('.').slice(0, 2).join('.')}.AAAA`;
    for (const client of [app.anonymous, app.as('hr_live_unknown'), app.as(forged)]) {
      await Promise.all(
        guarded.map((route) => expectRefusal('401 UNAUTHENTICATED', client, route)),
      );
    }
  });

  test('refuses each role below its own', async () => {
    for (const declaration of scoped) {
      const { role, sessionOnly } = declaration.access;
      const lowerKeys = sessionOnly ? [] : ROLES.slice(0, ROLES.indexOf(role));
      for (const name of [...lowerKeys, ...(role === 'viewer' ? [] : ['member'])]) {
        await expectRefusal('403 FORBIDDEN', org[name], declaration);
      }
    }
  });

  test('refuses every key when it takes a session', async () => {
    const routes = scoped.filter(({ access }) => access.sessionOnly);
    expect(routes.map(({ route }) => route)).toEqual(
      expect.arrayContaining([
        'GET /api/v1/billing/usage',
        'POST /api/v1/billing/portal',
        'POST /api/v1/billing/checkout',
      ]),
    );
    for (const declaration of routes) {
      await expectRefusal('403 SESSION_REQUIRED', org.account_admin, declaration);
      await expectRefusal('403 SESSION_REQUIRED', app.service, declaration);
    }
  });

  test("refuses an organization's own admin when it is the operator's", async () => {
    for (const declaration of guarded.filter(({ access }) => !access.role)) {
      await expectRefusal('403 FORBIDDEN', org.admin, declaration);
      await expectRefusal('403 FORBIDDEN', org.account_admin, declaration);
    }
  });

  test('refuses a test key of the highest role when it changes more than usage', async () => {
    const request = { role: 'account_admin', mode: 'test' };
    const testKey = app.as((await org.admin.post('/api/v1/billing/keys', request)).body.key);
    const changing = scoped.filter(
      ({ route, access }) =>
        !route.startsWith('GET ') &&
        !MOVING_NO_MONEY.includes(route) &&
        !access.sessionOnly &&
        ['billing', 'account_admin'].includes(access.role),
    );
    for (const declaration of changing) await expectRefusal('403 FORBIDDEN', testKey, declaration);
  });

  test("cross-tenant access: refuses another organization's id, wherever it is put", async () => {
    const theirs = { organization_id: other.id };
    const asOther = (declaration) => sampleInput(declaration, hintsFor(app, other));
    for (const declaration of scoped) {
      const client = declaration.access.sessionOnly ? org.admin : org.account_admin;
      const namesOne = JSON.stringify(asOther(declaration)).includes(other.id);
      const attempts = [
        { headers: { 'x-organization-id': other.id } },
        { edit: (input) => ({ ...input, query: { ...input.query, ...theirs } }) },
        declaration.body && { edit: (input) => ({ ...input, body: { ...input.body, ...theirs } }) },
        namesOne && { edit: () => asOther(declaration) },
      ];
      await Promise.all(
        attempts
          .filter(Boolean)
          .map((attempt) => expectRefusal('404 NOT_FOUND', client, declaration, attempt)),
      );
    }
  });

  test('admits the role that it declares', async () => {
    const own = await app.createOrganization({ plan: 'pro' });
    for (const declaration of scoped) {
      const { role, sessionOnly } = declaration.access;
      const client = own[sessionOnly ? (role === 'viewer' ? 'member' : 'admin') : role];
      const input = sampleInput(declaration, hintsFor(app, own));
      const { status } = await call(client, declaration, input);
      expect.soft([401, 403, 500, 599], declaration.route).not.toContain(status);
    }
  });
});

test('every sandbox route is gone outside the sandbox', async () => {
  const app = await appForTest({ env: { BILLING_GATEWAY: 'disabled' }, worker: false });
  const routes = DECLARATIONS.filter(
    ({ route }) => route.includes(' /api/sandbox/') && !DEMO_SIGN_IN.test(route),
  );
  expect(routes.length).toBeGreaterThan(0);
  for (const declaration of routes) {
    const { status } = await call(app.service, declaration, sampleInput(declaration, {}));
    expect.soft(status, declaration.route).toBe(404);
  }
});
