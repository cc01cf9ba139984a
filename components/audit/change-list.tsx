import type { ReactNode } from 'react';
import type { DescribedChange } from '@/lib/domain/audit/describe-change';

export function ChangeList({ changes }: { changes: DescribedChange[] }): ReactNode {
  return (
    <ul className="space-y-1 text-[13px] wrap-anywhere">
      {changes.map(({ subject, before, after }, index) => (
        <li key={index}>
          <span className="text-muted">{subject}: </span>
          {before !== null && (
            <span>{after === null ? `removed (was ${before})` : `${before} → `}</span>
          )}
          {after !== null && <span className="font-medium">{after}</span>}
        </li>
      ))}
    </ul>
  );
}
