import { addMonths, DAY_MS, monthOf, monthSpan } from '@/lib/domain/time';
import type { SandboxClock } from '@/lib/sandbox/clock';
import { BATCH, EventSender, quantile, runLoad } from './load';
import { report, whole } from './report';
import { createCustomers, withRig, type Customer, type Rig } from './rig';

const SMALL = Number(process.env.EVENTS ?? 1_000_000);
const CUSTOMERS = 10;
const DAYS = 20;
const ROUNDS = 5;

/** The median milliseconds for each request, of each kind of work. */
async function timeWork(
  { url, ctx }: Rig,
  sender: EventSender,
  customers: Customer[],
): Promise<Record<string, number>> {
  const headers = { authorization: `Bearer ${customers[0]?.session}` };
  const read = (path: string, amount: number) => () =>
    runLoad({ url: url + path, headers, connections: 1, amount });
  const work = {
    'Single events': () => sender.singles(url, customers, 1920),
    Batches: async () => ({
      perSecond: (await sender.batches(url, customers, 20)).perSecond / BATCH,
    }),
    'The dashboard': read('/dashboard', 20),
    'The monthly report': read(
      `/api/v1/billing/reports/${monthOf(ctx.clock.now())}?meter=llm_tokens`,
      100,
    ),
  };
  const times = Object.keys(work).map((): number[] => []);
  for (let round = 0; round <= ROUNDS; round++) {
    for (const [index, run] of Object.values(work).entries()) {
      const { perSecond } = await run();
      if (round > 0) times[index]?.push(1000 / perSecond);
    }
  }
  return Object.fromEntries(
    Object.keys(work).map((name, index) => [name, quantile(times[index] ?? [], 0.5)]),
  );
}

/** Fills the ledger through the batch route, and compares the same work at 1 and 10 million events. */
export function benchScale(): Promise<void> {
  return withRig(async (rig) => {
    const { ctx, url } = rig;
    const month = monthSpan(addMonths(monthOf(ctx.clock.now()), 1));
    const setDay = (day: number): Promise<void> =>
      (ctx.clock as SandboxClock).set(new Date(month.start.getTime() + day * DAY_MS), false);
    await setDay(0);
    const customers = await createCustomers(ctx, CUSTOMERS);
    const sender = new EventSender();
    const memory: number[] = [];
    const fillTo = async (events: number, days: number[]): Promise<void> => {
      const batchesADay = Math.ceil((events - sender.acknowledged) / BATCH / days.length);
      for (const day of days) {
        await setDay(day);
        await sender.batches(url, customers, Math.max(4, batchesADay));
        memory.push(await rig.memoryMb());
      }
    };

    const days = Array.from({ length: DAYS }, (_, day) => day);
    await fillTo(SMALL, days);
    const small = await timeWork(rig, sender, customers);
    memory.length = 0;
    await fillTo(
      10 * SMALL,
      days.map((step) => DAYS + step / DAYS),
    );
    const large = await timeWork(rig, sender, customers);

    for (const [name, before] of Object.entries(small)) {
      const after = large[name] ?? NaN;
      const work = `${name}, ${whole(10 * SMALL)} against ${whole(SMALL)} stored events`;
      report(work, `${after.toFixed(2)} against ${before.toFixed(2)} ms each`, after / before, {
        atMost: 1.3,
      });
    }
    const peak = Math.max(...memory, await rig.memoryMb());
    report('Peak memory while storing them, in MB', `${memory.length + 1} readings`, peak, {
      atMost: 600,
    });
    const [early, late] = [memory.slice(0, 5), memory.slice(-5)].map((part) =>
      quantile(part, 0.5),
    ) as [number, number];
    report(
      'Memory at the end against the start',
      `${whole(late)} against ${whole(early)} MB`,
      late / early,
      { atMost: 1.1 },
    );
    await sender.checkStored(ctx, customers);
  });
}
