import type { ReactNode } from 'react';
import { ChangeList } from '@/components/audit/change-list';
import { formatMoment } from '@/components/format';
import { Badge } from '@/components/ui/badge';
import { Banner } from '@/components/ui/banner';
import { Checkbox } from '@/components/ui/field';
import type { EditResponse } from '@/lib/api/admin/catalog';
import type { Overwrite } from '@/lib/services/operations/catalog-edits/carry-over';

interface OthersNoticeProps {
  others: EditResponse['others'];
  /** A file holds the whole catalog. A form meets others' changes only where it makes its own. */
  isFile: boolean;
  overwrite: Overwrite;
  onChoose(overwrite: Overwrite): void;
}

/** What others have saved since this edit began, and the choice of whose work stands. */
export function OthersNotice({
  others,
  isFile,
  overwrite,
  onChoose,
}: OthersNoticeProps): ReactNode {
  const conflicts = others.filter(({ conflict }) => conflict);
  const shown = isFile ? others : conflicts;
  if (shown.length === 0) return null;
  const choices: [Overwrite, string | false][] = [
    ['none', 'Keep their changes'],
    ['conflicts', conflicts.length > 0 && 'Use mine where we both made a change'],
    ['all', shown.length > conflicts.length && 'Undo all their changes'],
  ];
  return (
    <Banner
      tone="warning"
      title={isFile ? 'Changed since this file was exported' : 'Someone else changed this too'}
    >
      <div
        role="group"
        aria-label="Their changes"
        tabIndex={0}
        className="my-2 max-h-56 space-y-2 overflow-y-auto"
      >
        {shown.map(({ path, text, by, at, conflict, yours, kept }) => (
          <div key={path.join('\n')}>
            <ChangeList changes={[{ ...text, values: [] }]} />
            {conflict && (
              <p className="text-[13px] font-medium wrap-anywhere">Yours: {yours ?? 'removed'}</p>
            )}
            <p className="text-xs wrap-anywhere text-muted">
              <Badge tone={kept ? 'success' : 'danger'}>{kept ? 'Kept' : 'Undone'}</Badge> {by}
              {at && `, ${formatMoment(new Date(at))}`}
            </p>
          </div>
        ))}
      </div>
      <div role="radiogroup" aria-label="Whose changes stand" className="space-y-1.5">
        {choices.map(
          ([value, label]) =>
            label && (
              <Checkbox
                key={value}
                type="radio"
                name="overwrite"
                label={label}
                checked={overwrite === value}
                onChange={() => onChoose(value)}
              />
            ),
        )}
      </div>
    </Banner>
  );
}
