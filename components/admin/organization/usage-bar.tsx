import type { ReactNode } from 'react';
import { Progress } from '@/components/ui/progress';
import { formatNumber } from '@/lib/domain/format';
import type { Allowance } from '@/lib/domain/terms';

interface UsageBarProps {
  label: string;
  used: number;
  allowance: Allowance;
}

export function UsageBar({ label, used, allowance: { limit, policy } }: UsageBarProps): ReactNode {
  return (
    <div className="ml-auto space-y-1.5 max-sm:w-[min(12rem,50vw)] sm:min-w-36 sm:whitespace-nowrap">
      <p>
        {formatNumber(used)}
        <span className="text-muted">
          {limit === null ? ', no limit' : ` of ${formatNumber(limit)}`}
        </span>
      </p>
      {limit !== null && (
        <Progress
          label={label}
          value={used}
          max={limit}
          tone={policy === 'hard_limit' && used >= limit ? 'danger' : 'accent'}
        />
      )}
    </div>
  );
}
