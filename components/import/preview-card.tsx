import type { ReactNode } from 'react';
import { Badge } from '@/components/ui/badge';
import { Banner } from '@/components/ui/banner';
import { Card } from '@/components/ui/card';
import { Table } from '@/components/ui/table';
import type { PreviewResponse } from '@/lib/api/core/imports';
import { formatDecimal, formatMonth, formatNumber } from '@/lib/domain/format';
import { LABELS } from './controls';
import { OutcomeStats, RefusedRows } from './outcomes';
import { countOf } from './words';

const TREATMENTS = {
  metered: <Badge tone="accent">Metered and billed as usual</Badge>,
  history: <Badge>History, never billed</Badge>,
  refused: <Badge tone="danger">Refused</Badge>,
};

const DELIMITERS: Record<string, string> = { ',': 'commas', ';': 'semicolons', '\t': 'tabs' };

export function PreviewCard(props: { preview: PreviewResponse; action: ReactNode }): ReactNode {
  const { rows, undated_rows, organizations, expected, totals, sample, file } = props.preview;
  const delimiter = DELIMITERS[file.delimiter] ?? `"${file.delimiter}"`;
  return (
    <Card
      flush
      title="Preview"
      description={`${countOf(rows, 'row')} of ${countOf(organizations, 'organization')}. Nothing is stored until you import.`}
      action={props.action}
      footer={
        <p className="min-w-0 wrap-anywhere">
          Read as {file.encoding.toUpperCase()} with {delimiter}, under the header on line{' '}
          {file.header_line}.
          {undated_rows > 0 && ` ${countOf(undated_rows, 'row')} with no time will be dated now.`}
          {file.ignored_columns.length > 0 && ` Not read: ${file.ignored_columns.join(', ')}.`}
        </p>
      }
    >
      <div className="grid gap-5 px-5 pb-5">
        {file.mixed_columns.map(({ column, values }) => (
          <Banner key={column} tone="warning" title={`The column ${column} has several values`}>
            <p className="wrap-anywhere">
              One meter would add up the quantities of {values.join(', ')}. To import only one of
              them, set “{LABELS.filter}” to {column}={values[0]}.
            </p>
          </Banner>
        ))}
        <OutcomeStats outcomes={expected} ahead />
      </div>
      <RefusedRows outcomes={expected} ahead />
      {rows > 0 && (
        <>
          <Table
            caption="Totals by month and meter"
            className="max-h-96 border-t"
            rows={totals}
            columns={[
              { header: 'Month', cell: ({ month }) => formatMonth(month) },
              { header: 'Meter', cell: ({ meter }) => meter },
              { header: 'Will be', cell: ({ treatment }) => TREATMENTS[treatment] },
              { header: 'Rows', align: 'right', cell: (total) => formatNumber(total.rows) },
              { header: 'Quantity', align: 'right', cell: (total) => formatNumber(total.quantity) },
              { header: 'New rows', align: 'right', cell: (total) => formatNumber(total.accepted) },
              { header: 'Charge', align: 'right', cell: ({ charge }) => formatDecimal(charge) },
            ]}
          />
          <h3 className="border-t px-5 pt-4 pb-1 font-semibold">The first rows, as understood</h3>
          <Table
            caption="The first rows"
            className="whitespace-nowrap"
            stack={false}
            rows={sample}
            columns={[
              { header: 'Line', cell: ({ line }) => line },
              {
                header: 'Time (UTC)',
                cell: ({ timestamp }) => timestamp?.slice(0, 19).replace('T', ' ') ?? 'Now',
              },
              { header: 'Organization', cell: (row) => row.organization_id },
              { header: 'Meter', cell: ({ meter }) => meter },
              { header: 'Operation', cell: ({ operation }) => operation ?? '–' },
              { header: 'Id', cell: ({ id }) => id ?? <span className="text-muted">Derived</span> },
              { header: 'Quantity', align: 'right', cell: (row) => formatNumber(row.quantity) },
            ]}
          />
        </>
      )}
    </Card>
  );
}
