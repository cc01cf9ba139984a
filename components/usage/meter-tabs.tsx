import type { ReactNode } from 'react';
import { Link } from '@/components/ui/link';
import type { RankedMeter } from '@/lib/domain/portal/urgency';
import { MeterProgress, usageHref, usedOfLimit } from './meter-status';

interface MeterTabsProps {
  meters: RankedMeter[];
  currentKey: string;
  /** A past period's id, kept when another meter is chosen. The figures are the running one's, so it hides them. */
  month?: string;
}

export function MeterTabs({ meters, currentKey, month }: MeterTabsProps): ReactNode {
  return (
    <nav aria-label="Meters" className="grid grid-cols-2 gap-2.5 md:grid-cols-3 xl:grid-cols-4">
      {meters.map((forecast) => (
        <Link
          key={forecast.meter.key}
          href={usageHref(forecast.meter.key, month)}
          scroll={false}
          aria-current={forecast.meter.key === currentKey || undefined}
          className="flex min-w-0 flex-col rounded-xl border bg-surface px-3.5 py-3 shadow-card hover:border-line-strong aria-[current]:border-accent aria-[current]:ring-1 aria-[current]:ring-accent"
        >
          <span className="truncate font-medium">{forecast.meter.name}</span>
          {!month && (
            <>
              <span className="mt-0.5 mb-2.5 flex-1 text-xs text-muted tabular-nums max-sm:sr-only">
                {usedOfLimit(forecast)}
              </span>
              <div aria-hidden className="max-sm:mt-2">
                <MeterProgress {...forecast} />
              </div>
            </>
          )}
        </Link>
      ))}
    </nav>
  );
}
