import { randomUUID } from 'node:crypto';
import { errorResponse } from '@/lib/api/error-response';
import type { Declaration } from '@/lib/api/declaration';
import { streamBody } from '@/lib/api/read-input';
import { invalidField, parseOrThrow } from '@/lib/domain/errors';
import {
  IMPORT_BOUNDS,
  importOptionsSchema,
  LIST_OPTIONS,
  type ImportOptions,
} from '@/lib/domain/import/options';
import { spool } from '@/lib/infra/spool';
import type { Context } from '@/lib/services/context';
import type { ImportProgress, ImportRequest } from '@/lib/services/metering/imports/open-file';

const JSON_LINES = 'application/x-ndjson';
const PROGRESS_EVERY_MS = 200;

export const PROGRESS_NOTE =
  `With \`Accept: ${JSON_LINES}\` the answer is a stream of \`{"progress"}\` lines ` +
  'that ends with `{"result"}` or `{"error"}`.';

/** Takes a CSV body to disk, hands it to `work`, and answers at the end or as it goes. */
export async function answerUpload<Output>(
  { ctx, request }: { ctx: Context; request: Request },
  route: Declaration['route'],
  work: (upload: ImportRequest) => Promise<Output>,
): Promise<Output | Response> {
  if (request.headers.get('content-type')?.startsWith('multipart/')) {
    throw invalidField('body', 'must be the file itself, not a form; with curl, use --data-binary');
  }
  const options = readOptions(request);
  const file = await spool(streamBody(request, IMPORT_BOUNDS.bytes));
  const run = (onProgress?: ImportRequest['onProgress']): Promise<Output> =>
    work({ file, options, onProgress }).finally(() => file.close());
  if (!request.headers.get('accept')?.includes(JSON_LINES)) return run();
  return streamProgress((onProgress) =>
    run(onProgress).then(
      (result) => ({ result }),
      (error: unknown) => errorResponse(ctx, { route }, error, randomUUID()).json(),
    ),
  );
}

/** From the address itself, since the parsed query keeps only the last of a repeated name. */
function readOptions({ url }: Request): ImportOptions {
  const { searchParams } = new URL(url);
  const entries = [...new Set(searchParams.keys())].map((name) => {
    const values = searchParams.getAll(name);
    if (LIST_OPTIONS.includes(name)) return [name, values];
    if (new Set(values).size > 1) throw invalidField(name, 'may be given only once');
    return [name, values[0]];
  });
  return parseOrThrow(importOptionsSchema, Object.fromEntries(entries), 'query');
}

/** The work goes on if the reader leaves: half an import helps no one. */
function streamProgress(
  work: (onProgress: (progress: ImportProgress) => void) => Promise<unknown>,
): Response {
  const encoder = new TextEncoder();
  let reading = true;
  let last = { phase: '', atMs: 0 };
  const body = new ReadableStream<Uint8Array>({
    start(controller) {
      const send = (line: unknown): void => {
        if (reading) controller.enqueue(encoder.encode(`${JSON.stringify(line)}\n`));
      };
      void work((progress) => {
        const atMs = performance.now();
        if (progress.phase === last.phase && atMs - last.atMs < PROGRESS_EVERY_MS) return;
        last = { phase: progress.phase, atMs };
        send({ progress });
      }).then((outcome) => {
        send(outcome);
        if (reading) controller.close();
      });
    },
    cancel: () => void (reading = false),
  });
  // Compression and proxies would hold the lines back until the end.
  const unbuffered = { 'cache-control': 'no-store, no-transform', 'x-accel-buffering': 'no' };
  return new Response(body, { headers: { 'content-type': JSON_LINES, ...unbuffered } });
}
