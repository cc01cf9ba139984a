import type { z } from 'zod';
import { formatCents, formatNumber } from './format';

type Issue = z.core.$ZodIssue;

/** How the validator's own messages begin. Ours are already in plain words. */
const VALIDATOR_TEXT = /^(Invalid|Too big|Too small|Unrecognized)\b/;

const KINDS: Record<string, string> = {
  int: 'a whole number',
  number: 'a number',
  string: 'text',
  boolean: 'true or false',
  array: 'a list',
};

const FORMATS: Record<string, string> = {
  email: 'an email address, such as name@example.com',
  url: 'a web address, such as https://example.com',
  date: 'a date, such as 2031-04-09',
  datetime: 'a date and time, such as 2031-04-09T12:00:00Z',
};

/** What is wrong with a field, for the person who filled it in: "must be at most $999,999.99". */
export function plainIssue(issue: Issue, path: PropertyKey[] = issue.path): string {
  if (!VALIDATOR_TEXT.test(issue.message)) return issue.message;
  switch (issue.code) {
    case 'too_big':
      return bounded(
        issue.inclusive === false ? 'less than' : 'at most',
        issue.maximum,
        issue.origin,
        path,
      );
    case 'too_small':
      if (issue.origin === 'string' && issue.minimum === 1) return 'must not be empty';
      return bounded(
        issue.inclusive === false ? 'more than' : 'at least',
        issue.minimum,
        issue.origin,
        path,
      );
    case 'invalid_type':
      if (issue.message.endsWith('received undefined')) return 'is required';
      return `must be ${KINDS[issue.expected] ?? 'an object of named fields'}`;
    case 'invalid_format':
      return issue.format in FORMATS
        ? `must be ${FORMATS[issue.format]}`
        : 'is not written as it should be';
    case 'invalid_value':
      return `must be ${issue.values.length > 1 ? 'one of ' : ''}${issue.values.map(String).join(', ')}`;
    case 'unrecognized_keys':
      return 'is not a known field';
    case 'invalid_union':
      return firstOf(issue.errors.flat(), path);
    case 'invalid_key':
    case 'invalid_element':
      return firstOf(issue.issues, path);
    default:
      return firstOf([], path);
  }
}

/** A bound that was missed says more than the type of another alternative. */
function firstOf(issues: Issue[], path: PropertyKey[]): string {
  const issue = issues.find(({ code }) => code.startsWith('too_')) ?? issues[0];
  return issue ? plainIssue(issue, path) : 'is not valid';
}

function bounded(
  relation: string,
  bound: number | bigint,
  origin: string,
  path: PropertyKey[],
): string {
  const limit = Number(bound);
  if (origin === 'string') return `must have ${relation} ${formatNumber(limit)} characters`;
  if (origin === 'array') {
    return `must have ${relation} ${formatNumber(limit)} ${limit === 1 ? 'item' : 'items'}`;
  }
  const field = String(path.at(-1));
  if (field.endsWith('_cents')) return `must be ${relation} ${formatCents(limit)}`;
  return `must be ${relation} ${field.endsWith('_usd') ? '$' : ''}${formatNumber(limit)}`;
}
