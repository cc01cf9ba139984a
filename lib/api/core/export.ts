import { z } from 'zod';
import { monthSchema, type Month } from '@/lib/domain/period';

export const exportQuerySchema = z.object({
  month: monthSchema.optional().describe('This month when left out.'),
});

/** Takes the next piece only when the last has been sent. If that throws, the connection breaks. */
export function csvDownload(month: Month, pieces: AsyncGenerator<string>): Response {
  const encoder = new TextEncoder();
  const body = new ReadableStream<Uint8Array>(
    {
      async pull(controller) {
        const { done, value } = await pieces.next();
        if (done) controller.close();
        else controller.enqueue(encoder.encode(value));
      },
    },
    { highWaterMark: 0 },
  );
  return new Response(body, {
    headers: {
      'content-type': 'text/csv; charset=utf-8',
      'content-disposition': `attachment; filename="usage-${month}.csv"`,
    },
  });
}
