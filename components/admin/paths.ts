export const CATALOG_API = '/api/v1/admin/catalog';
export const ORGANIZATIONS_API = '/api/v1/admin/organizations';

export function organizationApi(id: string, ...rest: string[]): string {
  return [ORGANIZATIONS_API, ...[id, ...rest].map(encodeURIComponent)].join('/');
}

export function organizationHref(id: string): string {
  return `/admin/organizations/${encodeURIComponent(id)}`;
}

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
