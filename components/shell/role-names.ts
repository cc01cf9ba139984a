import type { Role } from '@/lib/domain/roles';

export const ROLE_NAMES: Record<Role, string> = {
  viewer: 'Viewer',
  ingest: 'Ingest',
  billing: 'Billing',
  account_admin: 'Account admin',
};
