import { once } from 'node:events';
import http from 'node:http';
import { pipeline } from 'node:stream/promises';
import { json } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { monthOf, monthSpan } from '@/lib/domain/time';
import { report, whole } from './report';
import { createCustomers, watchMemory, withRig, type Rig } from './rig';

const ROWS = 1_000_000;
const ROWS_PER_CHUNK = 1000;
const TARGET_MB = { atMost: 200 };
/** A server without back-pressure would read on meanwhile, and pile the rest up in memory. */
const READER_STALL_MS = 3000;

export async function benchImportExport(): Promise<void> {
  await withRig(async (rig) => {
    const [customer, warmUp] = await createCustomers(rig.ctx, 2);
    if (!customer || !warmUp) throw new Error('The benchmark has no customers.');
    // So that loading the routes' code is not counted as the cost of a file.
    await importRows(rig, warmUp.id, ROWS_PER_CHUNK);
    await exportRows(rig, warmUp.id, 0);

    // All are held to the memory before the first: what one leaves behind must not hide the next's.
    const baselineMb = await rig.memoryMb();
    const steps = {
      Preview: () => importRows(rig, customer.id, ROWS, '/preview'),
      Import: () => importRows(rig, customer.id, ROWS),
      Export: () => exportRows(rig, customer.id, READER_STALL_MS),
    };
    for (const [name, step] of Object.entries(steps)) {
      const { result: rows, seconds, peakMb } = await watchMemory(rig, step);
      if (rows !== ROWS) throw new Error(`${name} handled ${rows} rows of ${ROWS}.`);
      const measured = `extra MB at the peak, over ${whole(baselineMb)} (${whole(seconds)} s)`;
      report(`${name} of ${whole(ROWS)} rows`, measured, peakMb - baselineMb, TARGET_MB);
    }
  });
}

function open({ url, env }: Rig, method: string, path: string): http.ClientRequest {
  const headers = { authorization: `Bearer ${env.HEADROOM_SERVICE_KEY}` };
  return http.request(url + path, { method, headers });
}

/** Priced rows with no ids, spread over the month so far. */
function* csvOf(organizationId: string, rows: number, now: Date): Generator<string> {
  const startMs = monthSpan(monthOf(now)).start.getTime();
  const stepMs = (now.getTime() - startMs) / rows;
  yield 'timestamp,meter,operation,quantity,organization_id\n';
  for (let first = 0; first < rows; first += ROWS_PER_CHUNK) {
    yield Array.from({ length: ROWS_PER_CHUNK }, (_, index) => {
      const time = new Date(startMs + (first + index) * stepMs).toISOString();
      return `${time},llm_tokens,chat,${index + 1},${organizationId}\n`;
    }).join('');
  }
}

async function importRows(
  rig: Rig,
  organizationId: string,
  rows: number,
  route = '',
): Promise<number> {
  const request = open(rig, 'POST', `/api/v1/billing/imports${route}`);
  const answered = once(request, 'response');
  await pipeline(csvOf(organizationId, rows, rig.ctx.clock.now()), request);
  const [response] = (await answered) as [http.IncomingMessage];
  const body = (await json(response)) as { accepted: number; expected?: { accepted: number } };
  if (response.statusCode !== 200) throw new Error(`The import failed: ${JSON.stringify(body)}`);
  return (body.expected ?? body).accepted;
}

async function exportRows(rig: Rig, organizationId: string, stallMs: number): Promise<number> {
  const request = open(rig, 'GET', `/api/v1/billing/export?organization_id=${organizationId}`);
  const [response] = (await once(request.end(), 'response')) as [http.IncomingMessage];
  await sleep(stallMs);
  let lines = 0;
  for await (const text of response.setEncoding('utf8')) {
    lines += (text as string).split('\n').length - 1;
  }
  return lines - 1;
}
