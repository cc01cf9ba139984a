'use client';

import { useId, type ReactNode } from 'react';

interface SegmentedProps<Value> {
  label: string;
  value: Value;
  options: { value: Value; label: ReactNode }[];
  onChange: (value: Value) => void;
}

export function Segmented<Value extends string>(props: SegmentedProps<Value>): ReactNode {
  const name = useId();
  return (
    <div
      role="radiogroup"
      aria-label={props.label}
      className="inline-flex max-w-full flex-wrap rounded-[10px] border bg-subtle p-0.5"
    >
      {props.options.map(({ value, label }) => (
        <label
          key={value}
          className="relative flex min-h-7.5 items-center gap-1.5 rounded-lg px-3 text-[13px] font-medium text-muted outline-accent has-checked:bg-surface has-checked:text-ink has-checked:shadow-card has-checked:ring-1 has-checked:ring-line-strong has-focus-visible:outline-2"
        >
          <input
            type="radio"
            name={name}
            checked={value === props.value}
            onChange={() => props.onChange(value)}
            className="absolute inset-0 size-full cursor-pointer opacity-0"
          />
          {label}
        </label>
      ))}
    </div>
  );
}
