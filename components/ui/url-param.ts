import { useRouter, useSearchParams } from 'next/navigation';
import { startTransition, useOptimistic } from 'react';

/**
 * A choice that lives in the address. An empty one removes the parameter.
 * @param clears parameters that a new choice makes meaningless, such as a page cursor
 * @param history `replace` for a choice that is typed, or Back would undo it key by key
 */
export function useUrlParam(
  name: string,
  value: string,
  clears: string[] = [],
  history: 'push' | 'replace' = 'push',
): [string, (choice: string) => void] {
  const router = useRouter();
  const current = useSearchParams();
  const [shown, show] = useOptimistic(value);
  const choose = (choice: string): void => {
    const query = new URLSearchParams(current);
    for (const stale of [name, ...clears]) query.delete(stale);
    if (choice) query.set(name, choice);
    startTransition(() => {
      show(choice);
      router[history](`?${query}`, { scroll: false });
    });
  };
  return [shown, choose];
}
