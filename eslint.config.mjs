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
    rules: {
      'no-restricted-syntax': [
        'error',
        {
          selector:
            'NewExpression[callee.name="Date"][arguments.length=0], MemberExpression[object.name="Date"][property.name="now"]',
          message: 'Time comes from the injected clock.',
        },
      ],
    },
  },
  forbidImports(['app/**'], ['scripts', 'lib/infra', 'lib/sandbox'], {
    ignores: ['app/api/sandbox/**'],
  }),
  forbidImports(['components/**'], ['app', 'scripts', 'lib/infra', 'lib/sandbox']),
  forbidImports(['components/{ui,charts}/**'], ['app', 'scripts', 'lib']),
  forbidImports(['lib/sandbox/**'], UI),
  forbidImports(['lib/api/**'], [...UI, 'lib/sandbox']),
  forbidImports(['lib/services/**'], [...UI, 'lib/sandbox', 'lib/api']),
  forbidImports(['lib/infra/**'], [...UI, 'lib/sandbox', 'lib/api', 'lib/services']),
  forbidImports(['lib/domain/**'], [...UI, 'lib/(sandbox|api|services|infra|client)'], {
    patterns: [{ regex: '^node:', message: 'Domain rules do no I/O.' }],
  }),
  forbidImports(['lib/client/**'], ['.*']),
);
