'use client';

import { LoaderCircle } from 'lucide-react';
import { Tooltip } from 'radix-ui';
import { useId, useState, type ComponentProps, type ReactNode } from 'react';
import { buttonClass, type ButtonLook } from './button-style';

export interface ButtonProps extends ButtonLook, ComponentProps<'button'> {
  busy?: boolean;
  /** Disables the button, and says why on hover, focus and touch. */
  disabledReason?: string;
}

/** Never natively disabled, which would drop the keyboard's focus and hide the reason. */
export function Button(props: ButtonProps): ReactNode {
  const { variant, size, className, busy, disabled, disabledReason, onClick, children, ...rest } =
    props;
  const reasonId = useId();
  const [explaining, setExplaining] = useState(false);
  const inert = Boolean(busy || disabled || disabledReason);
  const button = (
    <button
      type="button"
      aria-describedby={disabledReason ? reasonId : undefined}
      {...rest}
      className={buttonClass({ variant, size, className })}
      aria-disabled={inert || undefined}
      aria-busy={busy || undefined}
      onClick={(event) => {
        if (!inert) return onClick?.(event);
        event.preventDefault();
        setExplaining(Boolean(disabledReason));
      }}
    >
      {busy && <LoaderCircle className="motion-safe:animate-spin" />}
      {children}
      {disabledReason && (
        <span id={reasonId} hidden>
          {disabledReason}
        </span>
      )}
    </button>
  );
  if (!disabledReason) return button;
  return (
    <Tooltip.Provider delayDuration={150}>
      <Tooltip.Root open={explaining} onOpenChange={setExplaining}>
        <Tooltip.Trigger asChild>{button}</Tooltip.Trigger>
        <Tooltip.Content
          sideOffset={6}
          collisionPadding={12}
          className="z-50 max-w-64 rounded-lg bg-ink px-2.5 py-1.5 text-left text-xs font-normal whitespace-normal text-surface"
        >
          {disabledReason}
        </Tooltip.Content>
      </Tooltip.Root>
    </Tooltip.Provider>
  );
}
