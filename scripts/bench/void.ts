import { BATCH, EventSender, quantile } from './load';
import { report, whole } from './report';
import { call, createCustomers, watchMemory, withRig, type Customer, type Rig } from './rig';

const EVENTS = 100_000;
const QUIET_EVENTS = 500;

/** Voids one organization's events, while another sends its own one at a time. */
export function benchVoid(): Promise<void> {
  return withRig(async (rig) => {
    const [voided, other] = await createCustomers(rig.ctx, 2);
    if (!voided || !other) throw new Error('The benchmark has no customers.');
    await new EventSender().batches(rig.url, [voided], EVENTS / BATCH);
    // So that loading the route's code is not counted.
    await voidTokens(rig, other);
    await timeEvents(rig, other, (sent) => sent < QUIET_EVENTS);
    const quiet = await timeEvents(rig, other, (sent) => sent < QUIET_EVENTS);

    const baselineMb = await rig.memoryMb();
    let running = true;
    const [{ result: events, seconds, peakMb }, busy] = await Promise.all([
      watchMemory(rig, () => voidTokens(rig, voided)).finally(() => (running = false)),
      timeEvents(rig, other, () => running),
    ]);
    if (events !== EVENTS) throw new Error(`${events} events of ${EVENTS} were voided.`);

    report(`A void of ${whole(EVENTS)} events`, 'seconds', seconds, { atMost: 60 });
    const extra = `extra MB at the peak, over ${whole(baselineMb)}`;
    report('Its memory', extra, peakMb - baselineMb, { atMost: 200 });
    for (const [name, share] of [
      ['median', 0.5],
      ['p99', 0.99],
    ] as const) {
      const [during, before] = [quantile(busy, share), quantile(quiet, share)];
      const measured = `${during.toFixed(1)} against ${before.toFixed(1)} ms`;
      report(`Another organization's ${name} latency meanwhile`, measured, during / before, {
        atMost: 2,
      });
    }
  });
}

async function voidTokens(rig: Rig, { id }: Customer): Promise<number> {
  const body = { organization_id: id, filter: { meter: 'llm_tokens' }, reason: 'Benchmark' };
  return (await call<{ events: number }>(rig, '/api/v1/billing/voids', body)).events;
}

/** The milliseconds that each took. */
async function timeEvents(
  rig: Rig,
  { id }: Customer,
  goOn: (sent: number) => boolean,
): Promise<number[]> {
  const latencies: number[] = [];
  while (goOn(latencies.length)) {
    const startedMs = performance.now();
    const event = { id: crypto.randomUUID(), organization_id: id, meter: 'llm_tokens' };
    await call(rig, '/api/v1/billing/events', event);
    latencies.push(performance.now() - startedMs);
  }
  return latencies;
}
