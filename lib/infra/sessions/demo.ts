import { SignJWT } from 'jose/jwt/sign';
import { jwtVerify } from 'jose/jwt/verify';
import { isAddressedToLoopback } from '@/lib/infra/loopback';
import { bearerToken, type Identity, type SessionProvider } from './types';

export const DEMO_COOKIE = 'headroom_demo_session';
const COOKIE_VALUE = new RegExp(`(?:^|; *)${DEMO_COOKIE}=([^;]+)`);

export interface DemoSessions extends SessionProvider {
  /** The token never expires, so that it outlives moves of the sandbox clock. */
  issue(identity: Identity): Promise<string>;
}

export function createDemoSessions(secret: string, adminUserIds: string[]): DemoSessions {
  const key = new TextEncoder().encode(secret);
  return {
    issue: (identity) => new SignJWT({ identity }).setProtectedHeader({ alg: 'HS256' }).sign(key),
    async authenticate(headers) {
      const token = bearerToken(headers) ?? COOKIE_VALUE.exec(headers.get('cookie') ?? '')?.[1];
      if (!token || !isAddressedToLoopback(headers)) return undefined;
      const verified = await jwtVerify<{ identity: Identity }>(token, key, {
        algorithms: ['HS256'],
      }).catch(() => undefined);
      if (!verified) return undefined;
      const { identity } = verified.payload;
      const systemAdmin = identity.systemAdmin || adminUserIds.includes(identity.userId);
      return { ...identity, systemAdmin };
    },
  };
}
