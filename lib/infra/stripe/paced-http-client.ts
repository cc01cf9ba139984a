import { setTimeout as sleep } from 'node:timers/promises';
import { sendRequest, type HttpClient } from './send-request';

const PAUSES_AFTER_429_MS = [250, 750, 2000];
const LONGEST_QUEUE_MS = 4000;

/**
 * Spaces this process's requests evenly. The SDK does not retry a 429, and other processes share
 * the account's limit, so one makes every request here wait, and is then sent again.
 */
export function pacedHttpClient(requestsPerSecond: number): HttpClient {
  let nextTurnMs = 0;

  const takeTurn = async (): Promise<void> => {
    const nowMs = performance.now();
    const waitMs = Math.max(0, nextTurnMs - nowMs);
    if (waitMs > LONGEST_QUEUE_MS) throw new Error('Too many requests are waiting for Stripe.');
    nextTurnMs = nowMs + waitMs + 1000 / requestsPerSecond;
    if (waitMs > 0) await sleep(waitMs);
  };

  return {
    getClientName: () => 'node',
    async makeRequest(...request) {
      for (let attempt = 0; ; attempt++) {
        await takeTurn();
        const response = await sendRequest(...request);
        const pauseMs = PAUSES_AFTER_429_MS[attempt];
        if (response.getStatusCode() !== 429 || pauseMs === undefined) return response;
        nextTurnMs = Math.max(nextTurnMs, performance.now() + pauseMs * (1 + Math.random() / 4));
      }
    },
  };
}
