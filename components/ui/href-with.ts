/** Parameters that are empty or 0 are left out. */
export function hrefWith(
  path: string,
  query: Record<string, string | number | bigint | undefined>,
): string {
  const given = Object.entries(query).flatMap(([name, value]) =>
    value ? [[name, String(value)]] : [],
  );
  return given.length === 0 ? path : `${path}?${new URLSearchParams(given)}`;
}
