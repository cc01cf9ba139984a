import { expect, test } from 'vitest';
import { z } from 'zod';
import { planDocumentSchema } from '@/lib/domain/catalog/document';
import { validationProblem } from '@/lib/domain/errors';
import { allowanceOverrideSchema, changeShapeOf } from '@/lib/domain/overrides';
import { emailSchema } from '@/lib/domain/text';

const textOf = (schema, value) =>
  validationProblem(schema.safeParse(value).error).details.issues[0].text;

test.each([
  [{ monthly_price_cents: 100_000_000 }, 'must be at most $999,999.99'],
  [{ trial_days: 731 }, 'must be at most 730'],
  [{ trial_days: 1.5 }, 'must be a whole number'],
  [{ min_seats: 0 }, 'must be at least 1'],
  [{ name: ' ' }, 'must not be empty'],
  [{ name: undefined }, 'is required'],
  [{ description: 'x'.repeat(501) }, 'must have at most 500 characters'],
  [{ colour: 'red' }, 'is not a known field'],
  [{ features: { days: -1 } }, 'must be at least 0'],
  [{ allowances: { fcu: { limit: 1, policy: 'x' } } }, 'must be one of hard_limit, warn, bill'],
  [{ allowances: { fcu: { limit: 1, rate_usd: 2e6 } } }, 'must be at most $1,000,000'],
  [{ allowances: { fcu: { limit: 1, rate_usd: 1e-10 } } }, 'must have at most 9 decimal places'],
])('a plan with fault %# is told so in plain words', (fault, text) => {
  expect(textOf(planDocumentSchema, { key: 'a', name: 'A', ...fault })).toBe(text);
});

test('formats and alternatives are worded too', () => {
  expect(textOf(emailSchema, 'x')).toBe('must be an email address, such as name@example.com');
  expect(textOf(z.object(changeShapeOf(allowanceOverrideSchema)), { rate_usd: 2e6 })).toBe(
    'must be at most $1,000,000',
  );
});
