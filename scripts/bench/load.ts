import { randomUUID } from 'node:crypto';
import autocannon from 'autocannon';
import { Headroom } from '@/lib/client';
import type { Context } from '@/lib/services/context';
import type { Customer } from './rig';

const CALLERS = 2000;
export const QUANTITY = 100;
export const BATCH = 1000;

export interface Measurement {
  perSecond: number;
  p99Ms: number;
}

export function quantile(values: number[], share: number): number {
  return values.toSorted((a, b) => a - b)[Math.floor((values.length - 1) * share)] ?? NaN;
}

/** Sends exactly `amount` requests, and fails unless every one succeeds. */
export async function runLoad(
  options: autocannon.Options & { amount: number },
): Promise<Measurement> {
  const latencies: number[] = [];
  const startedMs = performance.now();
  let endedMs = startedMs;
  const result = await new Promise<autocannon.Result>((resolve, reject) => {
    const run = autocannon({ timeout: 60, sampleInt: 100, ...options }, (error, done) =>
      error ? reject(error) : resolve(done),
    );
    run.on('response', (_client, _status, _bytes, latencyMs) => {
      latencies.push(latencyMs);
      endedMs = performance.now();
    });
  });
  if (result['2xx'] !== options.amount) {
    throw new Error(`Not all succeeded: ${JSON.stringify(result.statusCodeStats)}`);
  }
  const perSecond = options.amount / ((endedMs - startedMs) / 1000);
  return { perSecond, p99Ms: quantile(latencies, 0.99) };
}

/** Sends events with unique ids, and remembers how many were acknowledged. */
export class EventSender {
  acknowledged = 0;
  private turn = 0;

  singles(url: string, customers: Customer[], amount: number): Promise<Measurement> {
    const request = this.request(
      customers,
      () => eventJson(),
      (body) => Number(body.includes('"accepted"')),
    );
    return runLoad({
      url: `${url}/api/v1/billing/events`,
      connections: 64,
      amount,
      requests: [request],
    });
  }

  async batches(url: string, customers: Customer[], amount: number): Promise<Measurement> {
    const request = this.request(
      customers,
      () => `{"events":[${Array.from({ length: BATCH }, () => eventJson()).join()}]}`,
      (body) => Number(/^\{"accepted":(\d+)/.exec(body)?.[1]),
    );
    const target = `${url}/api/v1/billing/events/batch`;
    const result = await runLoad({ url: target, connections: 4, amount, requests: [request] });
    return { ...result, perSecond: result.perSecond * BATCH };
  }

  /** Callers that each await one `track` at a time, as an operator's request handlers do. */
  async trackCalls(url: string, [customer]: Customer[], amount: number): Promise<Measurement> {
    const headroom = new Headroom({ url, key: customer?.key ?? '' });
    const latencies: number[] = [];
    const caller = async (): Promise<void> => {
      for (let call = 0; call < amount / CALLERS; call++) {
        const calledMs = performance.now();
        const verdict = await headroom.track({ meter: 'llm_tokens', quantity: QUANTITY });
        if (verdict.status !== 'accepted') throw new Error(JSON.stringify(verdict));
        this.acknowledged += 1;
        latencies.push(performance.now() - calledMs);
      }
    };
    const startedMs = performance.now();
    await Promise.all(Array.from({ length: CALLERS }, caller));
    const perSecond = latencies.length / ((performance.now() - startedMs) / 1000);
    return { perSecond, p99Ms: quantile(latencies, 0.99) };
  }

  /** Fails unless the ledger, the counters and both rollups each hold what was acknowledged. */
  async checkStored({ db }: Context, customers: Customer[]): Promise<void> {
    const where = { organizationId: { in: customers.map(({ id }) => id) } };
    const sum = { where, _sum: { units: true } } as const;
    const totals = [
      await db.usageEvent.aggregate(sum),
      await db.usageCounter.aggregate(sum),
      await db.usageDay.aggregate(sum),
      await db.usageHour.aggregate(sum),
    ].map(({ _sum }) => Number(_sum.units) / QUANTITY);
    if (totals.some((total) => total !== this.acknowledged)) {
      throw new Error(
        `${this.acknowledged} events were acknowledged, but stored: ${totals.join()}`,
      );
    }
    console.error(`Stored totals equal the ${this.acknowledged} acknowledged events.`);
  }

  private request(
    customers: Customer[],
    makeBody: () => string,
    countAccepted: (body: string) => number,
  ): autocannon.Request {
    return {
      method: 'POST',
      setupRequest: (request) => ({
        ...request,
        headers: {
          'content-type': 'application/json',
          authorization: `Bearer ${customers[this.turn++ % customers.length]?.key}`,
        },
        body: makeBody(),
      }),
      onResponse: (_status, body) => void (this.acknowledged += countAccepted(body)),
    };
  }
}

function eventJson(): string {
  return `{"id":"${randomUUID()}","meter":"llm_tokens","operation":"chat","quantity":${QUANTITY}}`;
}
