import type { ReactNode } from 'react';
import { Banner } from '@/components/ui/banner';
import { Stat, StatRow } from '@/components/ui/stat';
import { Table } from '@/components/ui/table';
import type { PreviewResponse } from '@/lib/api/core/imports';
import { formatDecimal, formatNumber } from '@/lib/domain/format';
import { LABELS, withControls } from './controls';
import { countOf } from './words';

interface OutcomesProps {
  outcomes: PreviewResponse['expected'];
  /** For a preview. */
  ahead?: boolean;
}

export function OutcomeStats({ outcomes, ahead }: OutcomesProps): ReactNode {
  const { accepted, duplicate, refused, skipped, voided, charge } = outcomes;
  return (
    <>
      <StatRow>
        <Stat label={ahead ? 'New' : 'Accepted'} value={formatNumber(accepted)} />
        <Stat label="Already stored" value={formatNumber(duplicate)} />
        <Stat label={ahead ? 'Will be refused' : 'Refused'} value={formatNumber(refused)} />
        {skipped > 0 && <Stat label="Left out" value={formatNumber(skipped)} />}
        <Stat label={ahead ? 'Will be charged' : 'Charged'} value={formatDecimal(charge)} />
      </StatRow>
      {voided > 0 && (
        <Banner tone="warning" title={`${countOf(voided, 'row')} stored earlier and then voided`}>
          A voided event's id stays used, so these count nothing. To count them again, give them new
          ids; or, if the file has none, fill in “{LABELS.source}”.
        </Banner>
      )}
    </>
  );
}

export function RefusedRows({ outcomes: { refused, errors }, ahead }: OutcomesProps): ReactNode {
  if (refused === 0) return null;
  const why = ahead ? 'Why it will be refused' : 'Why it was refused';
  return (
    <Table
      caption="Refused rows"
      className="max-h-80 border-t"
      rows={errors}
      columns={[
        { header: 'Line', cell: ({ line }) => line },
        {
          header: refused > errors.length ? `${why} (the first ${errors.length})` : why,
          cell: ({ message }) => withControls(message),
        },
      ]}
    />
  );
}
