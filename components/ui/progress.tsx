import clsx from 'clsx';
import type { ReactNode } from 'react';
import type { Tone } from './tone';

const FILLS: Record<Tone, string> = {
  neutral: 'bg-muted',
  accent: 'bg-accent',
  success: 'bg-success',
  warning: 'bg-warning-fill',
  danger: 'bg-danger',
};

interface ProgressProps {
  label: string;
  value: number;
  max: number;
  /** Drawn faintly beyond the value. */
  projected?: number;
  tone?: Tone;
}

export function Progress({
  label,
  value,
  max,
  projected,
  tone = 'accent',
}: ProgressProps): ReactNode {
  const percentOf = (amount: number): number =>
    amount > 0 ? Math.min(100, (amount / max) * 100) : 0;
  // The minimum width keeps a sliver for any use at all.
  const fill = clsx('absolute inset-y-0 left-0 min-w-1 rounded-full', FILLS[tone]);
  return (
    <div
      role="progressbar"
      aria-label={label}
      aria-valuenow={Math.floor(percentOf(value))}
      className="relative h-1.5 rounded-full bg-line"
    >
      {projected !== undefined && projected > value && (
        <div className={clsx(fill, 'opacity-25')} style={{ width: `${percentOf(projected)}%` }} />
      )}
      {value > 0 && <div className={fill} style={{ width: `${percentOf(value)}%` }} />}
    </div>
  );
}
