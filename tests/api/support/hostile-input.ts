import fc from 'fast-check';
import { sampleInput } from './routes';

const nested = (depth) => (depth === 0 ? 1 : { a: nested(depth - 1) });

const TEXTS = [
  '',
  ' ',
  'a\0b',
  '\ud800',
  'a\r\nX-Injected: 1',
  "'; DROP TABLE organizations; --",
  '%_\\',
  '😀'.repeat(100),
  'x'.repeat(3000),
  '__proto__',
  'constructor',
  '//',
  '2026-02-30T00:00:00Z',
  '0000-00-00',
  '2026-13',
  '0000-01',
  '9999-12',
  '9999-12-31T23:59:59-23:59',
  '+275760-09-13T00:00:00.001Z',
  'NaN',
  '1e999',
  '9'.repeat(30),
];
const NUMBERS = [0, -1, 0.5, 1e-320, 2 ** 31, -(2 ** 31) - 1, 1e12, 2 ** 53 - 1, 2 ** 63, 1e308];
const SHAPES = [null, true, [], {}, [[]], [null], { toString: 1 }, nested(15), nested(40)];

/** Mostly of the field's own type, since only those get far enough to do harm. */
function hostileValue(original) {
  const texts = fc.oneof(fc.constantFrom(...TEXTS), fc.string({ unit: 'binary' }));
  const numbers = fc.oneof(fc.constantFrom(...NUMBERS), fc.maxSafeInteger());
  const anything = fc.oneof(texts, numbers, fc.constantFrom(...SHAPES), fc.jsonValue());
  const own = { string: texts, number: numbers }[typeof original] ?? anything;
  return fc.oneof({ arbitrary: own, weight: 2 }, anything);
}

/** The path and value of everything inside a value. */
function* placesIn(value, path) {
  if (typeof value !== 'object' || value === null) return;
  for (const [key, item] of Object.entries(value)) {
    yield { path: [...path, key], original: item };
    yield* placesIn(item, [...path, key]);
  }
}

function replaced(value, [key, ...rest], replacement) {
  if (key === undefined) return replacement;
  const holder = Array.isArray(value) ? [...value] : { ...value };
  // Defined and not assigned, so that "__proto__" becomes a field.
  const field = { value: replaced(value?.[key], rest, replacement), enumerable: true };
  return Object.defineProperty(holder, key, field);
}

/** Each field of the route, required or optional, with a way to set it in a well-formed request. */
function fieldsOf(declaration, hints) {
  const base = sampleInput(declaration, hints);
  const full = sampleInput(declaration, hints, { optional: true });
  return Object.entries(full).flatMap(([part, value]) =>
    [...placesIn(value, [part])].map(({ path, original }) => {
      // A field inside an optional one needs that whole field.
      const start = replaced(base, path.slice(0, 2), full[part][path[1]]);
      return { original, setTo: (hostile) => replaced(start, path, hostile) };
    }),
  );
}

/** What Postgres cannot store, in every field in turn: too common a fault to leave to chance. */
export function unstorableInputs(declaration, hints) {
  const unstorable = { string: 'a\0b', number: Number.MAX_SAFE_INTEGER };
  return fieldsOf(declaration, hints)
    .filter(({ original }) => (typeof original) in unstorable)
    .map(({ original, setTo }) => setTo(unstorable[typeof original]));
}

/** Well-formed requests to the route, each with one field made hostile. */
export function hostileInputs(declaration, hints) {
  const base = sampleInput(declaration, hints);
  const edits = fieldsOf(declaration, hints).map(({ original, setTo }) =>
    hostileValue(original).map(setTo),
  );
  if (declaration.body) {
    const names = fc.constantFrom(...TEXTS);
    edits.push(names.map((name) => replaced(base, ['body', name], 1)));
  }
  const inputs = edits.length > 0 ? fc.oneof(...edits) : fc.constant(base);
  if (!declaration.rawBody) return inputs;
  const bytes = fc.oneof(fc.uint8Array({ maxLength: 200 }), fc.constantFrom(...TEXTS));
  if (declaration.rawBody.contentType !== 'text/csv') {
    return fc.tuple(inputs, bytes).map(([input, body]) => ({ ...input, body }));
  }
  const row = {
    id: 'row-1',
    timestamp: '2026-04-01',
    meter: hints.meter,
    quantity: 1,
    organization_id: hints.organization_id,
  };
  const fileOf = (cells) => `${Object.keys(cells).join()}\n${Object.values(cells).join()}\n`;
  const hostileFiles = fc
    .tuple(fc.constantFrom(...Object.keys(row)), fc.constantFrom(...TEXTS, ...NUMBERS))
    .map(([column, cell]) => fileOf({ ...row, [column]: cell }));
  return fc.oneof(
    inputs.map((input) => ({ ...input, body: fileOf(row) })),
    fc.oneof(hostileFiles, bytes).map((body) => ({ ...base, body })),
  );
}
