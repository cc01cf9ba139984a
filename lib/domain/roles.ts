/** From least to most trusted: each role may do all that those before it may. */
export const ROLES = ['viewer', 'ingest', 'billing', 'account_admin'] as const;

export type Role = (typeof ROLES)[number];

export function hasRole(held: Role, needed: Role): boolean {
  return ROLES.indexOf(held) >= ROLES.indexOf(needed);
}
