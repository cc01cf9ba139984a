import { AppError, invalidField } from '@/lib/domain/errors';
import { formatNumber } from '@/lib/domain/format';
import { BOUNDS } from '@/lib/domain/bounds';
import { isStorable, UNSTORABLE_TEXT } from '@/lib/domain/text';

const utf8 = new TextDecoder('utf-8', { fatal: true });

/** The body's chunks. Refuses at once what declares too large a size, and else when it gets there. */
export async function* streamBody(request: Request, maxBytes: number): AsyncGenerator<Uint8Array> {
  const tooLarge = (): AppError =>
    new AppError('PAYLOAD_TOO_LARGE', `The body may have at most ${formatNumber(maxBytes)} bytes.`);
  if (Number(request.headers.get('content-length')) > maxBytes) throw tooLarge();
  const reader = request.body?.getReader();
  for (let size = 0; reader;) {
    const { done, value } = await reader.read().catch(() => {
      throw invalidField('body', 'was cut off');
    });
    if (done) return;
    size += value.length;
    if (size > maxBytes) throw tooLarge();
    yield value;
  }
}

export async function readBytes(request: Request): Promise<Buffer> {
  const chunks = [];
  for await (const chunk of streamBody(request, BOUNDS.jsonBodyBytes)) chunks.push(chunk);
  return Buffer.concat(chunks);
}

/** An empty body reads as `{}`, so that a route whose fields are all optional needs none. */
export async function readJson(request: Request): Promise<unknown> {
  const bytes = await readBytes(request);
  try {
    return bytes.length === 0 ? {} : JSON.parse(utf8.decode(bytes));
  } catch (error) {
    const cause = error instanceof SyntaxError ? error.message : 'it is not UTF-8';
    throw invalidField('body', `is not valid JSON: ${cause}`);
  }
}

export function readQuery({ url }: Request): Record<string, string> {
  return url.includes('?') ? Object.fromEntries(new URL(url).searchParams) : {};
}

/** Refuses text that Postgres cannot hold, and nesting deep enough to exhaust a parser. */
export function assertStorable(value: unknown, path: string[] = []): void {
  if (typeof value === 'string' && !isStorable(value)) {
    throw invalidField(path.join('.') || 'body', UNSTORABLE_TEXT);
  }
  if (typeof value !== 'object' || value === null) return;
  if (path.length >= BOUNDS.jsonDepth) {
    throw invalidField(path.join('.'), `is nested more than ${BOUNDS.jsonDepth} levels deep`);
  }
  for (const [key, item] of Object.entries(value)) {
    assertStorable(key, path);
    assertStorable(item, [...path, key]);
  }
}
