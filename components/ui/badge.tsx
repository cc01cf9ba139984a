import clsx from 'clsx';
import type { ReactNode } from 'react';
import { TINTS, type Tone } from './tone';

export function Badge({
  tone = 'neutral',
  children,
}: {
  tone?: Tone;
  children: ReactNode;
}): ReactNode {
  return (
    <span
      className={clsx(
        'inline-flex shrink-0 items-center gap-1 rounded-md px-1.5 py-0.5 text-xs font-medium tracking-normal whitespace-nowrap',
        TINTS[tone],
      )}
    >
      {children}
    </span>
  );
}
