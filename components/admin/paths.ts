export const CATALOG_API = '/api/v1/admin/catalog';
export const ORGANIZATIONS_API = '/api/v1/admin/organizations';

export function organizationApi(id: string, ...rest: string[]): string {
  return [ORGANIZATIONS_API, ...[id, ...rest].map(encodeURIComponent)].join('/');
}

export function organizationHref(id: string): string {
  return `/admin/organizations/${encodeURIComponent(id)}`;
}
