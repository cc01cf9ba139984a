import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { translatePlatformError } from '@/lib/api/platform/errors';
import { ERROR_CODES } from '@/lib/domain/error-codes';
import { PROJECT_ROOT } from '@/tests/support/postgres';

/** The cells of each row that starts with a code, under one heading of the page. */
function tableUnder(heading) {
  const page = fs.readFileSync(path.join(PROJECT_ROOT, 'docs/errors.md'), 'utf8');
  const section = page.split(/^## /m).find((text) => text.startsWith(heading));
  const rows = section.split('\n').filter((line) => line.startsWith('| `'));
  return rows.map((row) =>
    row
      .split('|')
      .slice(1, -1)
      .map((cell) => cell.trim()),
  );
}

test('docs/errors.md lists exactly the codes that the API has', () => {
  expect(tableUnder('Codes')).toEqual(
    Object.entries(ERROR_CODES).map(([code, [status, meaning]]) => [
      `\`${code}\``,
      String(status),
      meaning,
    ]),
  );
});

test('docs/errors.md lists each code that the platform family does more to than lower its case', () => {
  const renamed = Object.entries(ERROR_CODES).flatMap(([code, [status]]) => {
    const spelled = translatePlatformError({ code, message: '' });
    if (spelled.code === code.toLowerCase() && spelled.status === status) return [];
    return [[`\`${code}\``, `\`${spelled.code}\``, String(spelled.status)]];
  });
  expect(tableUnder('The platform family')).toEqual(renamed);
});
