import type { Role } from '@/lib/domain/roles';
import type { Identity } from '@/lib/infra/sessions/types';

export type SessionCaller = { type: 'session' } & Identity;

export interface KeyCaller {
  type: 'api_key';
  keyId: string;
  organizationId: string;
  role: Role;
  test: boolean;
}

export type Caller = SessionCaller | KeyCaller | { type: 'service' };

/** Whoever made a change: a caller, or something that acts by itself. */
export type Actor = Caller | { type: 'system' | 'stripe' | 'clerk' | 'cli' };

export function isSystemAdmin(caller: Caller): boolean {
  return caller.type === 'service' || (caller.type === 'session' && caller.systemAdmin);
}

export function isTestKey(actor: Actor): boolean {
  return actor.type === 'api_key' && actor.test;
}

export function idOf(actor: Actor): string | null {
  if (actor.type === 'session') return actor.userId;
  return actor.type === 'api_key' ? actor.keyId : null;
}

export function mayActFor(caller: Caller, organizationId: string): boolean {
  if (caller.type === 'service') return true;
  return caller.organizationId === organizationId || isSystemAdmin(caller);
}
