import { expect, test } from 'vitest';
import { mapInTurns } from '@/lib/infra/take-turns';

test('other work runs in the middle of a long map, whose results keep their order', async () => {
  const order = [];
  setImmediate(() => order.push('other'));
  const doubled = await mapInTurns([1, 2, 3], (number) => {
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
    order.push(number);
    return number * 2;
  });
  expect(doubled).toEqual([2, 4, 6]);
  expect(order).toEqual([1, 'other', 2, 3]);
});
