import { once } from 'node:events';
import http from 'node:http';
import { exportSPKI, generateKeyPair, SignJWT } from 'jose';
import { startServer } from './server';

export const ADMIN_USER = 'user_system_admin';

/**
 * Headroom with Clerk sign-in and a key pair made here. Both of Clerk's addresses point at one
 * loopback server, which records what it is asked and can answer a token refresh.
 */
export async function startWithClerk(env = {}) {
  const { publicKey, privateKey } = await generateKeyPair('RS256');
  const backend = { requests: [], refreshedToken: '' };
  const stub = http.createServer((request, response) => {
    backend.requests.push(`${request.method} ${request.url.split('?')[0]}`);
    response.setHeader('content-type', 'application/json');
    response.end(
      JSON.stringify({
        object: 'cookies',
        cookies: [`__session=${backend.refreshedToken}; Path=/`],
      }),
    );
  });
  await once(stub.listen(0, '127.0.0.1'), 'listening');
  const host = `127.0.0.1:${stub.address().port}`;
  const secretKey = 'sk_live_made_up_for_tests';
  const server = await startServer({
    CLERK_PUBLISHABLE_KEY: `pk_live_${btoa(`${host}$`)}`,
    CLERK_SECRET_KEY: secretKey,
    CLERK_JWT_KEY: await exportSPKI(publicKey),
    CLERK_API_URL: `http://${host}`,
    CLERK_TELEMETRY_DISABLED: '1',
    ADMIN_USER_IDS: ADMIN_USER,
    BILLING_GATEWAY: 'disabled',
    ...env,
  });
  const sign = (claims, key = privateKey) =>
    new SignJWT(claims).setProtectedHeader({ alg: 'RS256', typ: 'JWT', kid: 'test' }).sign(key);

  return {
    ...server,
    backend,
    secretKey,
    frontendApi: `https://${host}`,
    sign,
    /** A version 2 session token, issued `age` seconds ago and good for ten minutes. */
    token({ age = 0, key, ...claims } = {}) {
      const iat = Math.floor(Date.now() / 1000) - age;
      const session = {
        v: 2,
        sub: 'user_a',
        sid: 'sess_a',
        azp: env.APP_URL ?? server.url,
        iss: `https://${host}`,
      };
      return sign({ ...session, iat, nbf: iat, exp: iat + 600, ...claims }, key);
    },
    /** Requests a page as a browser would. Unlike `fetch`, this may set `Sec-Fetch-Dest`. */
    async visit(path, cookies = {}, headers = {}) {
      const cookie = Object.entries(cookies)
        .map((pair) => pair.join('='))
        .join('; ');
      const request = http.get(server.url + path, {
        headers: { accept: 'text/html', 'sec-fetch-dest': 'document', cookie, ...headers },
      });
      const [response] = await once(request, 'response');
      const html = Buffer.concat(await response.toArray()).toString();
      return { status: response.statusCode, headers: response.headers, html };
    },
    async stop() {
      await server.stop();
      stub.close();
    },
  };
}

export function sessionCookies(token) {
  return { __session: token, __client_uat: '1' };
}

export function member(id, rol) {
  return { o: { id, rol, slg: id.replace('org_', '') } };
}
