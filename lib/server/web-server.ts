import { once } from 'node:events';
import http from 'node:http';
import type { Socket } from 'node:net';
import { answerDirectly } from './direct-routes';

/** How long a stop waits for requests under way. */
const DRAIN_MS = 20_000;

export interface WebServer {
  /** Starts answering with the app. Until then every request gets 503. */
  serve(projectRoot: string): Promise<void>;
  /** Takes no new request, and finishes those that it has. */
  stop(): Promise<void>;
}

/** Takes the port first, so that a port in use is reported before anything else has started. */
export async function listen(port: number, host: string, dev: boolean): Promise<WebServer> {
  let handle: http.RequestListener = answerNotReady;
  let closeApp = async (): Promise<void> => {};
  let stopping = false;
  const server = http.createServer((request, response) => {
    if (stopping) response.setHeader('connection', 'close');
    // A refusal can leave the body half read, which would stall the connection's next request.
    response.once('finish', () => {
      if (!request.readableEnded) request.removeAllListeners('readable').resume();
    });
    handle(request, response);
  });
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

function answerNotReady(_request: http.IncomingMessage, response: http.ServerResponse): void {
  const error = {
    code: 'SERVICE_UNAVAILABLE',
    message: 'Starting up.',
    request_id: crypto.randomUUID(),
  };
  response.writeHead(503, { 'content-type': 'application/json', 'retry-after': '1' });
  response.end(JSON.stringify({ error }));
}
