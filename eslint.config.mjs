import js from '@eslint/js';
import reactHooks from 'eslint-plugin-react-hooks';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';

const SOURCE = ['*.ts', '{app,components,lib,scripts}/**/*.{ts,tsx}'];

/** Imports run one way: app → api → services → infra and domain. */
function forbidImports(files, folders, { ignores = [], patterns = [] } = {}) {
  const layers = {
    regex: `^@/(${folders.join('|')})(/|$)`,
    message: 'Imports run one way: app → api → services → infra and domain.',
  };
  const parents = { regex: '^\\.\\./', message: 'Import from another folder with "@/".' };
  return {
    files,
    ignores,
    rules: { 'no-restricted-imports': ['error', { patterns: [layers, parents, ...patterns] }] },
  };
}

const UI = ['app', 'components', 'scripts'];
const PROCESS = ['lib/server', 'lib/cli'];
const ABOVE_SERVICES = [...UI, ...PROCESS, 'lib/sandbox', 'lib/api'];

/** The areas of lib/services, each with the models that it owns. Each imports only those before it. */
const AREAS = {
  accounts: ['organization', 'apiKey', 'auditEntry', 'idempotencyRecord', 'clerkProfile'],
  catalog: ['catalog\\w+', 'meter', 'feature', 'plan', 'termsRecord'],
  metering: ['usage\\w+', 'ledgerEntry', 'hold', 'rateWindow', 'budget', 'alert'],
  billing: [
    'payer',
    'subscription',
    'invoice',
    'statement',
    'interimBill',
    'stripeEvent',
    'salesRequest',
  ],
  insights: [],
  notifications: ['mailMessage', 'webhookEndpoint', 'webhookDelivery'],
  operations: ['workerHeartbeat'],
};

const WRITES = '/^(create|update|upsert|delete)/';

const USE_THE_CLOCK = {
  selector:
    'NewExpression[callee.name="Date"][arguments.length=0], MemberExpression[object.name="Date"][property.name="now"]',
  message: 'Time comes from the injected clock.',
};

function confineArea(area, position, order) {
  const later = {
    regex: `^@/lib/services/(${order.slice(position + 1).join('|')})/`,
    message: `Each area imports only those before it: ${order.join(', ')}.`,
  };
  // Reports and checks read across areas, and `verify` must not rely on the code that it checks.
  const mayRead = ['insights', 'operations'].includes(area);
  const foreign = order
    .filter((owner) => owner !== area && AREAS[owner].length > 0)
    .map((owner) => ({
      selector:
        `CallExpression > MemberExpression.callee[object.property.name=/^(${AREAS[owner].join('|')})$/]` +
        `[property.name=${mayRead ? WRITES : '/^(create|update|upsert|delete|find|count|groupBy|aggregate)/'}]`,
      message: `This table belongs to ${owner}: go through that area.`,
    }));
  const config = forbidImports([`lib/services/${area}/**`], ABOVE_SERVICES, { patterns: [later] });
  config.rules['no-restricted-syntax'] = ['error', USE_THE_CLOCK, ...foreign];
  return config;
}

export default defineConfig(
  globalIgnores([
    '.next',
    '.headroom',
    'dist',
    'lib/infra/database/generated',
    'next-env.d.ts',
    'test-results',
    'playwright-report',
  ]),
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    languageOptions: { globals: { ...globals.node, ...globals.browser } },
    rules: {
      eqeqeq: 'error',
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true }],
    },
  },
  {
    files: SOURCE,
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/await-thenable': 'error',
      '@typescript-eslint/explicit-module-boundary-types': 'error',
      '@typescript-eslint/no-floating-promises': 'error',
      '@typescript-eslint/no-non-null-assertion': 'error',
    },
  },
  { files: ['{app,components}/**/*.{ts,tsx}'], ...reactHooks.configs.flat.recommended },
  {
    files: ['app/**', 'components/**', 'lib/{api,domain,services}/**'],
    rules: { 'no-restricted-syntax': ['error', USE_THE_CLOCK] },
  },
  forbidImports(['app/**'], ['scripts', ...PROCESS, 'lib/infra', 'lib/sandbox'], {
    ignores: ['app/api/sandbox/**'],
  }),
  forbidImports(['components/**'], ['app', 'scripts', ...PROCESS, 'lib/infra', 'lib/sandbox']),
  forbidImports(['components/{ui,charts}/**'], ['app', 'scripts', 'lib']),
  forbidImports(['lib/{server,cli}/**'], ['components', 'scripts']),
  forbidImports(['lib/sandbox/**'], [...UI, ...PROCESS]),
  forbidImports(['lib/api/**'], [...UI, ...PROCESS, 'lib/sandbox']),
  forbidImports(['lib/services/*.ts'], [...ABOVE_SERVICES, 'lib/services/\\w+/.*']),
  ...Object.keys(AREAS).map(confineArea),
  forbidImports(['lib/infra/**'], [...ABOVE_SERVICES, 'lib/services']),
  forbidImports(['lib/domain/**'], [...ABOVE_SERVICES, 'lib/(services|infra|client)'], {
    patterns: [{ regex: '^node:', message: 'Domain rules do no I/O.' }],
  }),
  forbidImports(['lib/client/**'], ['.*']),
);
