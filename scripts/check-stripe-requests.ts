// Compiles the requests that the tests sent to Stripe against the SDK's types. The SDK's enums take
// any string, so they are closed here: an unknown value then fails, as an unknown key does.
import fs from 'node:fs';
import path from 'node:path';
import ts from 'typescript';

interface Request {
  test: string;
  method: string;
  args: unknown[];
}

const OPEN_ENUM = /export type OtherString = .*;/;

/** These must fail. If they compile, the check has stopped checking. */
const WRONG: Request[] = [
  { test: '', method: 'v1.checkout.sessions.create', args: [{ ui_mode: 'embedded' }] },
  { test: '', method: 'v1.customers.create', args: [{ invoice_settings: { card: 'pm_1' } }] },
];

/** The first error of each request that has one. */
function findErrors(requests: Request[]): Map<Request | undefined, string> {
  const file = path.join(import.meta.dirname, 'stripe-requests.generated.mts');
  const calls = requests.map(
    ({ method, args }) => `stripe.${method}(${JSON.stringify(args).slice(1, -1)});`,
  );
  const source = ["import type Stripe from 'stripe'; declare const stripe: Stripe;", ...calls].join(
    '\n',
  );
  const options = { strict: true, skipLibCheck: true, module: ts.ModuleKind.NodeNext, types: [] };
  const host = ts.createCompilerHost(options);
  host.readFile = (name) =>
    path.resolve(name) === file
      ? source
      : ts.sys.readFile(name)?.replace(OPEN_ENUM, 'export type OtherString = never;');
  const program = ts.createProgram([file], options, host);
  const errors = program.getSemanticDiagnostics(program.getSourceFile(file)).toReversed();
  return new Map(
    errors.map(({ file: at, start = 0, messageText }) => [
      requests[(at?.getLineAndCharacterOfPosition(start).line ?? 0) - 1],
      ts.flattenDiagnosticMessageText(messageText, '\n'),
    ]),
  );
}

const [notes = ''] = process.argv.slice(2);
const sent: Request[] = fs
  .readFileSync(notes, 'utf8')
  .trim()
  .split('\n')
  .map((line) => JSON.parse(line));
const errors = findErrors([...WRONG, ...sent]);
if (!WRONG.every((request) => errors.delete(request))) {
  throw new Error("A wrong request compiled, so the SDK's types are no longer made strict.");
}
for (const [request, error] of errors) {
  console.error(
    `${request?.test}: ${request?.method}(${JSON.stringify(request?.args)})\n${error}\n`,
  );
}
console.log(`${sent.length - errors.size} of ${sent.length} kinds of request fit Stripe's types.`);
if (errors.size > 0) process.exitCode = 1;
