import clsx from 'clsx';
import type { ReactNode } from 'react';
import type { DescribedChange } from '@/lib/domain/audit/describe-change';

interface ChangeListProps {
  changes: DescribedChange[];
  /** Short changes share a line. */
  inline?: boolean;
}

export function ChangeList({ changes, inline }: ChangeListProps): ReactNode {
  return (
    <ul
      className={clsx(
        'flex gap-x-5 gap-y-1 text-[13px] wrap-anywhere',
        inline ? 'flex-wrap' : 'flex-col',
      )}
    >
      {changes.map(({ subject, before, after, values = [] }, index) => (
        <li key={index} className={clsx(values.length > 0 && 'w-full')}>
          <span className="text-muted">{subject}: </span>
          {before !== null && (
            <span>{after === null ? `removed (was ${before})` : `${before} → `}</span>
          )}
          {after !== null && <span className="font-medium">{after}</span>}
          {values.length > 0 && (
            <div className="mt-1 border-l pl-3">
              <ChangeList changes={values} inline={inline} />
            </div>
          )}
        </li>
      ))}
    </ul>
  );
}
