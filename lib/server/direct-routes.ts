import type { IncomingMessage, ServerResponse } from 'node:http';
import { POST as check } from '@/app/api/v1/billing/check/route';
import { POST as batch } from '@/app/api/v1/billing/events/batch/route';
import { POST as events } from '@/app/api/v1/billing/events/route';
import type { RouteHandler } from '@/lib/api/define-route';

const HANDLERS = new Map([events, batch, check].map((route) => [route.declaration.route, route]));
const NO_PARAMS = { params: Promise.resolve({}) };

/**
 * Next's router costs more than metering an event does, so the server calls the busiest route
 * handlers itself. Returns false for any other request, which is Next's to answer.
 */
export function answerDirectly(incoming: IncomingMessage, outgoing: ServerResponse): boolean {
  const handler = HANDLERS.get(`${incoming.method} ${incoming.url}` as 'POST /');
  if (handler) answer(handler, incoming, outgoing).catch(() => outgoing.destroy());
  return handler !== undefined;
}

async function answer(
  handler: RouteHandler,
  incoming: IncomingMessage,
  outgoing: ServerResponse,
): Promise<void> {
  const init = {
    method: incoming.method,
    headers: incoming.headers,
    body: incoming,
    duplex: 'half',
  };
  const request = new Request(`http://localhost${incoming.url}`, init as unknown as RequestInit);
  await send(await handler(request, NO_PARAMS), outgoing);
}

export async function send(response: Response, outgoing: ServerResponse): Promise<void> {
  const body = Buffer.from(await response.arrayBuffer());
  outgoing.writeHead(
    response.status,
    [...response.headers, ['content-length', `${body.length}`]].flat(),
  );
  outgoing.end(body);
}
