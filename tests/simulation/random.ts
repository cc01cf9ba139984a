import { hash } from 'node:crypto';

/** The same seed always gives the same choices. */
export function seededRandom(seed) {
  let draws = 0;
  const fraction = () => hash('sha256', `${seed}:${draws++}`, 'buffer').readUInt32BE() / 2 ** 32;
  const between = (low, high) => low + Math.floor(fraction() * (high - low + 1));
  return {
    between,
    chance: (probability) => fraction() < probability,
    pick: (items) => items[between(0, items.length - 1)],
    shuffle: (items) =>
      items
        .map((item) => [fraction(), item])
        .sort(([a], [b]) => a - b)
        .map(([, item]) => item),
  };
}
