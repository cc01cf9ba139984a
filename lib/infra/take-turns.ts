import { setImmediate as nextTurn } from 'node:timers/promises';

const TURN_MS = 5;

/** `map` for long work. It pauses every few milliseconds, since no event is decided while it runs. */
export async function mapInTurns<In, Out>(
  items: Iterable<In>,
  transform: (item: In) => Out,
): Promise<Out[]> {
  const results: Out[] = [];
  let turnEndsAtMs = performance.now() + TURN_MS;
  for (const item of items) {
    results.push(transform(item));
    if (performance.now() < turnEndsAtMs) continue;
    await nextTurn();
    turnEndsAtMs = performance.now() + TURN_MS;
  }
  return results;
}
