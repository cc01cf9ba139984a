type Scalar = string | number | bigint | boolean | null;

const NEEDS_ESCAPE = /["\\]/;

/**
 * One column as a Postgres array literal, for `unnest`. Given a real array, Prisma and pg would
 * each inspect and copy every value.
 */
export function arrayLiteral<Row>(rows: readonly Row[], pick: (row: Row) => Scalar): string {
  let previous: Scalar | undefined;
  let literal = '';
  // Most columns repeat one value for many rows.
  const literals = rows.map((row) => {
    const value = pick(row);
    if (value !== previous) literal = toLiteral((previous = value));
    return literal;
  });
  return `{${literals.join()}}`;
}

function toLiteral(value: Scalar): string {
  if (typeof value !== 'string') return String(value ?? 'NULL');
  return `"${NEEDS_ESCAPE.test(value) ? value.replace(/["\\]/g, '\\$&') : value}"`;
}
