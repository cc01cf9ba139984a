import type { Role } from '@/lib/domain/roles';

/** A signed-in user, acting for one organization. */
export interface Identity {
  userId: string;
  organizationId: string;
  /** Used only to name an organization that we have not seen before. */
  organizationName: string;
  role: Role;
  systemAdmin: boolean;
  /** Known only for demo personas: Clerk's token carries no name. */
  userName?: string;
}

export interface SessionProvider {
  /** Reads the bearer token or, without one, the cookie. Undefined when signed out. */
  authenticate(headers: Headers): Promise<Identity | undefined>;
}

export function bearerToken(headers: Headers): string | undefined {
  return /^Bearer +(\S+)$/i.exec(headers.get('authorization') ?? '')?.[1];
}
