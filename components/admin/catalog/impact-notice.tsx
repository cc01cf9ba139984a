import type { ReactNode } from 'react';
import { organizationHref } from '@/components/admin/paths';
import { Banner } from '@/components/ui/banner';
import { Link } from '@/components/ui/link';
import { Table } from '@/components/ui/table';
import type { EditResponse } from '@/lib/api/admin/catalog';
import { formatNumber } from '@/lib/domain/format';

type Impact = EditResponse['impact'];

const OUTCOMES = { hard_limit: 'refused', warn: 'warned', bill: 'billed' };

export function ImpactNotice({
  result: { changes, warnings, impact },
}: {
  result: EditResponse;
}): ReactNode {
  const touches = (pattern: RegExp): boolean =>
    changes.some(({ path }) => pattern.test(path.join('.')));
  return (
    <>
      {warnings.length > 0 && (
        <Banner tone="warning" title="Check before you save">
          {warnings.map(({ message }, index) => (
            <p key={index} className="mt-1 wrap-anywhere">
              {message}
            </p>
          ))}
        </Banner>
      )}
      {touches(/_price_cents$/) && (
        <Banner>New prices apply to new subscriptions. Present subscribers keep theirs.</Banner>
      )}
      {impact.organizations > 0 ? (
        <Affected impact={impact} />
      ) : (
        touches(/(\.limit|\.policy|^default_plan)$/) && (
          <Banner tone="success">This puts no organization over a limit today.</Banner>
        )
      )}
    </>
  );
}

function headline({ organizations, over_limit: rows }: Impact): string {
  const who = `${formatNumber(organizations)} ${organizations === 1 ? 'organization' : 'organizations'}`;
  if (rows.every(({ closed }) => closed)) return `${who} would have usage refused`;
  if (rows.some(({ closed }) => closed)) return `${who} would be refused or out of room today`;
  const where = rows.some(({ used, limit }) => used === limit) ? 'at or over' : 'over';
  return `${who} would be ${where} a limit today`;
}

function Affected({ impact }: { impact: Impact }): ReactNode {
  const rows = impact.over_limit;
  const listed = new Set(rows.map(({ organization_id }) => organization_id)).size;
  return (
    <>
      <Banner tone="warning" title={headline(impact)}>
        {listed < impact.organizations && `The ${formatNumber(listed)} furthest over are listed. `}
        {rows.some(({ closed }) => closed) && 'What is archived is refused for everyone. '}
        {rows.some(({ closed }) => !closed) && 'To exempt one, override the limit on its page.'}
      </Banner>
      <Table
        caption="Affected organizations"
        className="max-h-64 rounded-lg border"
        rows={rows}
        columns={[
          {
            header: 'Organization',
            cell: (row) => (
              <>
                {/* In another tab, so that the edit under review is not lost. */}
                <Link
                  className="link wrap-anywhere"
                  target="_blank"
                  href={organizationHref(row.organization_id)}
                >
                  {row.name}
                </Link>
                <p className="text-xs text-muted">
                  More would be {OUTCOMES[row.policy]}
                  {row.already_over && '; already over'}
                </p>
              </>
            ),
          },
          {
            header: 'Used',
            align: 'right',
            cell: ({ used, limit, closed, meter_name }) => (
              <>
                <p>
                  {formatNumber(used)} {closed ? 'lately' : `of ${formatNumber(limit)}`}
                </p>
                <p className="text-xs text-muted">{meter_name}</p>
              </>
            ),
          },
        ]}
      />
    </>
  );
}
