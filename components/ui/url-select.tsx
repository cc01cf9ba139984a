'use client';

import type { ReactNode } from 'react';
import { Select, type SelectProps } from './field';
import { useUrlParam } from './url-param';

type UrlSelectProps = SelectProps & { name: string; value: string; clears?: string[] };

export function UrlSelect({ value, clears, ...select }: UrlSelectProps): ReactNode {
  const [shown, choose] = useUrlParam(select.name, value, clears);
  return <Select {...select} value={shown} onChange={(event) => choose(event.target.value)} />;
}
