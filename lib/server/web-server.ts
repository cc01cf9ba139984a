import { once } from 'node:events';
import http from 'node:http';
import type { Socket } from 'node:net';
import { withCommonHeaders } from '@/lib/api/common-headers';
import { problemResponse } from '@/lib/api/error-response';
import { fieldProblem, type Problem } from '@/lib/domain/errors';
import { answerDirectly, send } from './direct-routes';
import { watchUploads } from './watch-uploads';

/** How long a stop waits for requests under way. */
const DRAIN_MS = 20_000;

const STARTING_UP: Problem = {
  code: 'SERVICE_UNAVAILABLE',
  message: 'Starting up.',
  retryAfterSeconds: 1,
};
const STRAY_PERCENT = fieldProblem(
  'path',
  'has a % that does not begin an escape of UTF-8, such as %25',
);

export interface WebServer {
  /** Starts answering with the app. Until then every request gets 503. */
  serve(projectRoot: string): Promise<void>;
  /** Takes no new request, and finishes those that it has. */
  stop(): Promise<void>;
}

/** Takes the port first, so that a port in use is reported before anything else has started. */
export async function listen(port: number, host: string, dev: boolean): Promise<WebServer> {
  let handle: http.RequestListener = (_request, response) => refuse(response, STARTING_UP);
  let closeApp = async (): Promise<void> => {};
  let stopping = false;
  const server = http.createServer((request, response) => {
    if (stopping) response.setHeader('connection', 'close');
    // A refusal can leave the body half read, which would stall the connection's next request.
    response.once('finish', () => {
      if (!request.readableEnded) request.removeAllListeners('readable').resume();
    });
    if (isDecodable(request.url)) handle(request, response);
    else refuse(response, STRAY_PERCENT);
  });
  watchUploads(server);
  const sockets = new Set<Socket>();
  server.on('connection', (socket) =>
    sockets.add(socket.once('close', () => sockets.delete(socket))),
  );
  const closeIdle = (): void => {
    server.closeIdleConnections();
    // Node does not count as idle a browser's spare connection, which has sent nothing yet.
    for (const socket of sockets) if (socket.bytesRead === 0) socket.destroy();
  };
  // Longer than a load balancer's usual 60 seconds, so that it is never us who close first.
  server.keepAliveTimeout = 65_000;
  // An import may upload for longer than Node's five minutes.
  server.requestTimeout = 60 * 60_000;
  await once(server.listen(port, host), 'listening').catch((error: NodeJS.ErrnoException) => {
    if (error.code !== 'EADDRINUSE') throw error;
    throw new Error(`Port ${port} is in use. Stop what uses it, or set PORT to another.`);
  });

  return {
    async serve(projectRoot) {
      const { default: next } = await import('next');
      // Clerk's proxy loops unless Next takes its own name to be "localhost".
      const app = next({ dev, dir: projectRoot, hostname: 'localhost', port, httpServer: server });
      await app.prepare();
      const handler = app.getRequestHandler();
      handle = (request, response) => {
        // Only Next reloads a route as its source changes.
        if (dev || !answerDirectly(request, response)) void handler(request, response);
      };
      closeApp = () => app.close();
    },
    async stop() {
      stopping = true;
      const sweep = setInterval(closeIdle, 50);
      const deadline = setTimeout(() => server.closeAllConnections(), DRAIN_MS);
      const closed = once(server.close(), 'close');
      // Hot reload's sockets never end by themselves.
      if (!dev) await closed;
      clearInterval(sweep);
      clearTimeout(deadline);
      await closeApp();
    },
  };
}

/** Next answers 500 to a path that it cannot decode. */
function isDecodable(url = ''): boolean {
  try {
    if (url.includes('%')) decodeURIComponent(url.split('?', 1).join());
    return true;
  } catch {
    return false;
  }
}

function refuse(outgoing: http.ServerResponse, problem: Problem): void {
  const requestId = crypto.randomUUID();
  const response = withCommonHeaders(problemResponse(problem, requestId), requestId);
  send(response, outgoing).catch(() => outgoing.destroy());
}
