import type { ReactNode } from 'react';
import { OrganizationLink } from '@/components/admin/organization-link';
import { Badge } from '@/components/ui/badge';
import { EmptyState } from '@/components/ui/states';
import { Table } from '@/components/ui/table';
import { actorTitle } from '@/lib/domain/audit/describe-entry';
import { formatDate, formatExactCharge, formatNumber } from '@/lib/domain/format';
import type { PastImport } from '@/lib/services/metering/imports/import-log';
import { UndoImport } from './undo-import';
import { countOf } from './words';

export function PastImports({ imports }: { imports: PastImport[] }): ReactNode {
  return (
    <Table
      caption="Past imports"
      rows={imports}
      rowKey={({ id }) => id}
      empty={<EmptyState title="No imports yet">Each import is listed here.</EmptyState>}
      columns={[
        {
          header: 'File',
          cell: (past) => (
            <TwoLines below={`${formatDate(past.startedAt)} · ${actorTitle(past)}`}>
              <span className="font-medium">{past.options.file_name ?? past.id}</span>
            </TwoLines>
          ),
        },
        { header: 'Covers', cell: (past) => <Coverage past={past} /> },
        { header: 'Result', cell: (past) => <Counts past={past} /> },
        { header: 'Undo', hideHeader: true, align: 'right', cell: (past) => <Undo past={past} /> },
      ]}
    />
  );
}

function Undo({ past: { id, options, accepted, undoneAt } }: { past: PastImport }): ReactNode {
  if (undoneAt) return <Badge>Undone {formatDate(undoneAt)}</Badge>;
  return accepted !== 0 && <UndoImport importId={id} name={options.file_name ?? id} />;
}

function TwoLines({ children, below }: { children: ReactNode; below: string }): ReactNode {
  return (
    <div className="wrap-anywhere">
      {children}
      <p className="text-xs text-muted">{below}</p>
    </div>
  );
}

function Coverage({ past }: { past: PastImport }): ReactNode {
  const days = new Set([past.firstAt, past.lastAt].map((at) => formatDate(at ?? past.startedAt)));
  return (
    <TwoLines
      below={[past.meterKeys.join(', '), [...days].join(' to ')].filter(Boolean).join(' · ')}
    >
      {past.organizationId ? (
        <OrganizationLink id={past.organizationId} name={past.organizationName} />
      ) : (
        `${formatNumber(past.organizationIds.length)} organizations`
      )}
    </TwoLines>
  );
}

function Counts({ past }: { past: PastImport }): ReactNode {
  const { accepted, duplicate, refused, skipped, rows } = past;
  if (accepted === null) {
    return (
      <TwoLines below={countOf(rows, 'row')}>
        <Badge tone="warning">Running, or cut short</Badge>
      </TwoLines>
    );
  }
  const others = Object.entries({ 'already stored': duplicate, refused, 'left out': skipped });
  const below = others.flatMap(([what, count]) => (count ? `${formatNumber(count)} ${what}` : []));
  const charged = past.chargeNanos ? `, for ${formatExactCharge(past.chargeNanos)}` : '';
  return (
    <TwoLines below={below.join(', ')}>{`${formatNumber(accepted)} accepted${charged}`}</TwoLines>
  );
}
