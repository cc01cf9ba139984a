/**
 * Merges concurrent look-ups into one query. A caller never joins a query that has already begun,
 * so each answer is as fresh as a query of its own would be.
 */
export function coalesce<Value>(
  loadMany: (keys: string[]) => Promise<Map<string, Value>>,
): (key: string) => Promise<Value | undefined> {
  let next: { keys: Set<string>; result: Promise<Map<string, Value>> } | undefined;
  return async (key) => {
    if (!next) {
      const keys = new Set<string>();
      const result = new Promise((resolve) => setImmediate(resolve)).then(() => {
        next = undefined;
        return loadMany([...keys]);
      });
      next = { keys, result };
    }
    next.keys.add(key);
    return (await next.result).get(key);
  };
}
