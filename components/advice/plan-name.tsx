import type { ReactNode } from 'react';
import { Badge } from '@/components/ui/badge';
import type { PlanQuote } from '@/lib/domain/advice/compare-plans';
import { describeShortfall } from '@/lib/domain/advice/explain';

/** A compared plan's name, its standing, and the first limit that the usage would pass. */
export function PlanName({ quote, best }: { quote: PlanQuote; best: boolean }): ReactNode {
  const [first, ...others] = quote.shortfalls.toSorted(
    (a, b) => Number(b.refused) - Number(a.refused),
  );
  return (
    <div>
      <div className="inline-flex flex-wrap items-center gap-1.5">
        <span className="font-medium">{quote.plan.name}</span>
        {quote.current && <Badge>Current</Badge>}
        {best && <Badge tone="success">Best fit</Badge>}
        {!quote.fits && <Badge tone="warning">Does not fit</Badge>}
      </div>
      {first && (
        <p className="mt-0.5 text-xs text-muted">
          {describeShortfall(first)}
          {others.length > 0 && `, and ${others.length} more`}
        </p>
      )}
    </div>
  );
}
