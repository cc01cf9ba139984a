import clsx from 'clsx';

export interface ButtonLook {
  variant?: 'primary' | 'secondary' | 'ghost' | 'danger';
  size?: 'sm' | 'md' | 'lg';
  className?: string;
}

const VARIANTS = {
  primary: 'border-transparent bg-accent text-on-accent shadow-card hover:brightness-110',
  secondary: 'border-line-strong bg-surface text-ink shadow-card hover:bg-subtle',
  ghost: 'border-transparent text-muted hover:bg-subtle hover:text-ink',
  danger: 'border-danger/40 bg-surface text-danger shadow-card hover:bg-danger-soft',
};

const SIZES = { sm: 'min-h-8 px-2.5 text-[13px]', md: 'min-h-9 px-3.5', lg: 'min-h-11 px-5' };

export function buttonClass({ variant = 'secondary', size = 'md', className }: ButtonLook): string {
  return clsx(
    'inline-flex max-w-full shrink-0 items-center justify-center gap-1.5 rounded-lg border py-1 text-center font-medium',
    'aria-disabled:cursor-not-allowed aria-disabled:opacity-55',
    VARIANTS[variant],
    SIZES[size],
    className,
  );
}
