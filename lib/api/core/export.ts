import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import { periodIdSchema, type PeriodId } from '@/lib/domain/periods/period';

export const exportQuerySchema = z.object({
  month: periodIdSchema
    .optional()
    .describe("A month or a period's id. The running period when left out."),
});

/** Breaking a connection discards what it has not sent yet, such as the line that says why. */
const FLUSH_MS = 250;

/** Takes the next piece only when the last has been sent. If that throws, the connection breaks. */
export function csvDownload(periodId: PeriodId, pieces: AsyncGenerator<string>): Response {
  const encoder = new TextEncoder();
  const body = new ReadableStream<Uint8Array>(
    {
      async pull(controller) {
        const { done, value } = await pieces.next().catch(async (error: unknown) => {
          await sleep(FLUSH_MS);
          throw error;
        });
        if (done) controller.close();
        else controller.enqueue(encoder.encode(value));
      },
    },
    { highWaterMark: 0 },
  );
  return new Response(body, {
    headers: {
      'content-type': 'text/csv; charset=utf-8',
      'content-disposition': `attachment; filename="usage-${periodId}.csv"`,
    },
  });
}
