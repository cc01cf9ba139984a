import { once } from 'node:events';
import http from 'node:http';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import nextConfig from '@/next.config.mjs';
import { setCurrentContext } from '@/lib/services/context';

/** Every route file, by its path from the project's root, as a function that imports it. */
export const ROUTE_FILES = import.meta.glob('/app/**/route.ts');

const ROUTES = Object.entries(ROUTE_FILES)
  .map(([file, load]) => {
    const source = file
      .replace(/^\/app|\/\([^)]+\)|\/route\.ts$/g, '')
      .replace(/\[\.\.\.(\w+)\]/g, '(?<rest_$1>.+)')
      .replace(/\[(\w+)\]/g, '(?<$1>[^/]+)');
    const wildcards = file.includes('[...') ? Infinity : file.split('[').length;
    return { pattern: new RegExp(`^${source}$`), load, wildcards };
  })
  .sort((a, b) => a.wildcards - b.wildcards);

async function findRoute(pathname) {
  const rewrite = (await nextConfig.rewrites())
    .map(({ source, destination }) => [source.split(':')[0], destination.split(':')[0]])
    .find(([prefix]) => pathname.startsWith(prefix));
  const target = rewrite ? pathname.replace(rewrite[0], rewrite[1]) : pathname;
  for (const { pattern, load } of ROUTES) {
    const match = pattern.exec(target);
    if (!match) continue;
    const params = Object.entries(match.groups ?? {}).map(([name, value]) =>
      name.startsWith('rest_')
        ? [name.slice(5), value.split('/').map(decodeURIComponent)]
        : [name, decodeURIComponent(value)],
    );
    return { handlers: await load(), params: Object.fromEntries(params) };
  }
}

/** Every JSON success is held to the schema that its route declares. */
async function checkResponse({ declaration }, response) {
  const isJson = response.headers.get('content-type')?.startsWith('application/json');
  if (!response.ok || !isJson || !declaration.response.safeParse) return response;
  const { error } = declaration.response.safeParse(await response.clone().json());
  if (!error) return response;
  return Response.json({ brokenResponseSchema: error.issues }, { status: 599 });
}

/** Serves the real route handlers over HTTP, without the time that a Next build takes. */
export async function serveRoutes(getContext) {
  const server = http.createServer(async (incoming, outgoing) => {
    try {
      const url = new URL(incoming.url, `http://${incoming.headers.host}`);
      const route = await findRoute(url.pathname);
      const handler = route?.handlers[incoming.method];
      if (!handler) return void outgoing.writeHead(route ? 405 : 404).end();
      const request = new Request(url, {
        method: incoming.method,
        headers: incoming.headers,
        body: ['GET', 'HEAD'].includes(incoming.method) ? undefined : Readable.toWeb(incoming),
        duplex: 'half',
      });
      setCurrentContext(getContext());
      const answered = await handler(request, { params: Promise.resolve(route.params) });
      const response = await checkResponse(handler, answered);
      outgoing.writeHead(response.status, [...response.headers].flat());
      await pipeline(response.body ?? [], outgoing);
    } catch (error) {
      if (!outgoing.headersSent) outgoing.writeHead(599).end(String(error.stack));
    }
  });
  server.keepAliveTimeout = 120_000;
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    port: server.address().port,
    async close() {
      server.close().closeAllConnections();
      await once(server, 'close');
    },
  };
}
