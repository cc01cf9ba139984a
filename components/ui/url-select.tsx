'use client';

import { useRouter, useSearchParams } from 'next/navigation';
import { startTransition, useOptimistic, type ReactNode } from 'react';
import { Select, type SelectProps } from './field';

type UrlSelectProps = SelectProps & {
  /** The query parameter that holds the choice. An empty choice removes it. */
  name: string;
  value: string;
  /** Parameters that a new choice makes meaningless, such as a page cursor. */
  clears?: string[];
};

export function UrlSelect({ value, clears = [], ...select }: UrlSelectProps): ReactNode {
  const router = useRouter();
  const current = useSearchParams();
  const [shown, show] = useOptimistic(value);
  const choose = (choice: string): void => {
    const query = new URLSearchParams(current);
    for (const name of [select.name, ...clears]) query.delete(name);
    if (choice) query.set(select.name, choice);
    startTransition(() => {
      show(choice);
      router.push(`?${query}`, { scroll: false });
    });
  };
  return <Select {...select} value={shown} onChange={(event) => choose(event.target.value)} />;
}
