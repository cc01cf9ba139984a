import clsx from 'clsx';
import { CircleAlert, CircleCheck, Info, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import { TINTS, type Tone } from './tone';

const ICONS = {
  neutral: Info,
  accent: Info,
  success: CircleCheck,
  warning: TriangleAlert,
  danger: CircleAlert,
};

interface BannerProps {
  tone?: Tone;
  title?: ReactNode;
  /** The remedy, as a button or a link. */
  action?: ReactNode;
  children?: ReactNode;
}

export function Banner({ tone = 'neutral', title, action, children }: BannerProps): ReactNode {
  const Icon = ICONS[tone];
  return (
    <div
      role={tone === 'danger' ? 'alert' : 'status'}
      className={clsx(
        'flex flex-wrap items-center gap-x-4 gap-y-3 rounded-xl border border-current/20 px-4 py-3',
        TINTS[tone],
      )}
    >
      <div className="flex min-w-0 flex-1 basis-64 gap-3">
        <Icon className="mt-0.5" />
        <div className="min-w-0 text-ink">
          {title && <p className="font-semibold">{title}</p>}
          {children}
        </div>
      </div>
      {action && <div className="max-w-full max-sm:pl-7">{action}</div>}
    </div>
  );
}
