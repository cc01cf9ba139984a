import type { ReactNode } from 'react';
import { Link } from '@/components/ui/link';
import type { Context } from '@/lib/services/context';

export type Brand = Context['config']['brand'];

/** Rising bars that stop short of a ceiling, on a 24-unit square. */
export const MARK_PATH = 'M6.5 6.5h11M7.5 18v-2M12 18v-4.5M16.5 18v-7';

export function BrandMark({ brand }: { brand: Brand }): ReactNode {
  return (
    <Link
      href="/"
      className="flex min-w-0 items-center gap-2.5 rounded text-[15px] font-semibold tracking-tight"
    >
      {brand.logoUrl ? (
        <img src={brand.logoUrl} alt="" className="size-6.5 shrink-0 object-contain" />
      ) : (
        <svg aria-hidden viewBox="0 0 24 24" className="size-6.5 shrink-0">
          <rect width="24" height="24" rx="6.5" className="fill-accent" />
          <path d={MARK_PATH} strokeWidth="2" strokeLinecap="round" className="stroke-on-accent" />
        </svg>
      )}
      <span className="truncate">{brand.name}</span>
    </Link>
  );
}
