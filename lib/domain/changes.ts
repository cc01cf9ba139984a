/** One difference between two JSON values. Undefined is "not there", and null is a value. */
export interface Change {
  path: string[];
  before: unknown;
  after: unknown;
}

type Fields = Record<string, unknown>;

export function isFields(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Every field that differs. Something named, such as a plan, comes or goes as one change. */
export function listChanges(before: unknown, after: unknown, path: string[] = []): Change[] {
  const opens = (one: unknown, other: unknown): boolean =>
    isFields(one) &&
    (isFields(other) ||
      path.length === 0 ||
      ((other ?? null) === null && typeof one.name !== 'string'));
  if (opens(before, after) || opens(after, before)) {
    return [...new Set([...keysOf(after), ...keysOf(before)])].flatMap((key) =>
      listChanges(fieldOf(before, key), fieldOf(after, key), [...path, key]),
    );
  }
  return JSON.stringify(before) === JSON.stringify(after) ? [] : [{ path, before, after }];
}

/** One side of the changes as nested fields: what `listChanges` needs to find them again. */
export function sideOf(changes: Change[], side: 'before' | 'after', depth = 0): Fields {
  const keys = new Set(changes.flatMap(({ path }) => path[depth] ?? []));
  const entries = [...keys].map((key): [string, unknown] => {
    const within = changes.filter(({ path }) => path[depth] === key);
    const leaf = within.find(({ path }) => path.length === depth + 1);
    return [key, leaf ? leaf[side] : sideOf(within, side, depth + 1)];
  });
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}

function keysOf(value: unknown): string[] {
  return isFields(value) ? Object.keys(value) : [];
}

function fieldOf(value: unknown, key: string): unknown {
  return isFields(value) && Object.hasOwn(value, key) ? value[key] : undefined;
}
