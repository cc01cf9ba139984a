import type { IncomingMessage, Server, ServerResponse } from 'node:http';

const UPLOAD_BOUNDS = {
  silenceMs: 30_000,
  /** For all unfinished bodies together. */
  memoryBytes: 64 * 2 ** 20,
};
const WATCH_EVERY_MS = 250;
/** Bodies that are arriving briskly are about to be let go, however many they are. */
const BRISK_MS = 1000;
const BYTES_PER_REQUEST = 32 * 1024;
/** An import goes to disk as it arrives. */
const SPOOLED = /^\/api\/v1\/billing\/imports\b/;

interface Upload {
  response: ServerResponse;
  startedAtMs: number;
  firstByte: number;
  lastByte: number;
  heardAtMs: number;
  /** Whether bytes lay unread at the last look. */
  unread: boolean;
}

/** Hangs up on a body that has stalled, and on the quietest ones when too much is half received. */
export function watchUploads(server: Server, bounds = UPLOAD_BOUNDS): void {
  const uploads = new Map<IncomingMessage, Upload>();
  server.on('request', (request, response) => {
    const [nowMs, { bytesRead }] = [performance.now(), request.socket];
    uploads.set(request, {
      response,
      startedAtMs: nowMs,
      firstByte: bytesRead,
      lastByte: bytesRead,
      heardAtMs: nowMs,
      unread: false,
    });
    request.once('end', () => uploads.delete(request));
  });

  const timer = setInterval(() => {
    const nowMs = performance.now();
    for (const [request, upload] of uploads) {
      const { socket, complete, readableLength } = request;
      if (complete || request.destroyed || socket.destroyed) uploads.delete(request);
      // With bytes unread, it is we who keep the sender waiting. Once they are read, the socket
      // needs a turn before its silence means anything.
      else if (socket.bytesRead > upload.lastByte || readableLength > 0 || upload.unread) {
        const unread = readableLength > 0;
        Object.assign(upload, { lastByte: socket.bytesRead, heardAtMs: nowMs, unread });
      }
    }
    let heldBytes = 0;
    const slow = [...uploads].filter(([, { startedAtMs }]) => nowMs - startedAtMs > BRISK_MS);
    for (const [request, upload] of slow.sort(([, a], [, b]) => b.heardAtMs - a.heardAtMs)) {
      const kept = !SPOOLED.test(request.url ?? '') && !upload.response.writableEnded;
      const bytes = BYTES_PER_REQUEST + (kept ? upload.lastByte - upload.firstByte : 0);
      const silent = nowMs - upload.heardAtMs > bounds.silenceMs;
      if (silent || heldBytes + bytes > bounds.memoryBytes) hangUp(request, upload.response);
      else heldBytes += bytes;
    }
  }, WATCH_EVERY_MS).unref();
  server.once('close', () => clearInterval(timer));
}

/** On the socket, as Node answers its own timeouts: the response belongs to the route's handler. */
function hangUp({ socket }: IncomingMessage, response: ServerResponse): void {
  if (!response.headersSent) {
    socket.write('HTTP/1.1 408 Request Timeout\r\nConnection: close\r\nContent-Length: 0\r\n\r\n');
  }
  socket.destroy();
}
