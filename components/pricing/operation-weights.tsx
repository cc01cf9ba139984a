import type { ReactNode } from 'react';
import { Card } from '@/components/ui/card';
import { weightedOperations } from '@/components/usage/weights';
import type { Meter } from '@/lib/domain/catalog/types';
import { formatNumber } from '@/lib/domain/format';

export function OperationWeights({ meter }: { meter: Meter }): ReactNode {
  const operations = weightedOperations(meter);
  if (operations.length === 0) return null;
  return (
    <Card
      title={`What counts as ${meter.unit}`}
      description={`${meter.name} is measured in ${meter.unit}. A heavier operation uses more each time it runs.`}
    >
      <dl className="columns-3xs gap-x-10 text-[13px]">
        {operations.map(({ key, name, weight }) => (
          <div key={key} className="flex break-inside-avoid justify-between gap-4 border-t py-2">
            <dt className="min-w-0">{name}</dt>
            <dd className="shrink-0 text-muted tabular-nums">
              {formatNumber(weight)} {meter.unit}
            </dd>
          </div>
        ))}
      </dl>
    </Card>
  );
}
