import type { ReactNode } from 'react';

interface StatProps {
  label: string;
  value: ReactNode;
  hint?: ReactNode;
}

export function Stat({ label, value, hint }: StatProps): ReactNode {
  return (
    <dl className="min-w-0">
      <dt className="text-[13px] text-muted">{label}</dt>
      <dd className="mt-1 text-lg font-semibold tracking-tight tabular-nums sm:text-[22px]">
        {value}
      </dd>
      {hint && <dd className="mt-0.5 text-xs text-muted">{hint}</dd>}
    </dl>
  );
}

export function StatRow({ children }: { children: ReactNode }): ReactNode {
  return (
    <div className="grid grid-cols-2 gap-x-6 gap-y-5 md:auto-cols-fr md:grid-flow-col md:grid-cols-none">
      {children}
    </div>
  );
}

/** Labels on the left and values on the right, as on a receipt. */
export function DetailList({
  items,
}: {
  items: { label: ReactNode; value: ReactNode }[];
}): ReactNode {
  return (
    <dl className="divide-y">
      {items.map(({ label, value }, index) => (
        <div
          key={index}
          className="flex flex-wrap justify-between gap-x-4 py-2.5 first:pt-0 last:pb-0"
        >
          <dt className="text-muted">{label}</dt>
          <dd className="min-w-0 flex-1 basis-20 text-right font-medium">{value}</dd>
        </div>
      ))}
    </dl>
  );
}
