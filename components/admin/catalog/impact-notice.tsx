import type { ReactNode } from 'react';
import { Banner } from '@/components/ui/banner';
import { Table } from '@/components/ui/table';
import type { EditResponse } from '@/lib/api/admin/catalog';
import { formatNumber } from '@/lib/domain/format';

const OUTCOMES = { hard_limit: 'refused', warn: 'warned', bill: 'billed' };

export function ImpactNotice({ result: { changes, impact } }: { result: EditResponse }): ReactNode {
  const touches = (pattern: RegExp): boolean =>
    changes.some(({ path }) => path.some((step) => pattern.test(step)));
  const count = impact.organizations;
  const listed = new Set(impact.over_limit.map(({ organization_id }) => organization_id)).size;
  return (
    <>
      {touches(/_price_cents$/) && (
        <Banner>New prices apply to new subscriptions. Present subscribers keep theirs.</Banner>
      )}
      {count === 0 && touches(/^(limit|policy|default_plan)$/) && (
        <Banner tone="success">This puts no organization over a limit today.</Banner>
      )}
      {count > 0 && (
        <>
          <Banner
            tone="warning"
            title={`${formatNumber(count)} ${count === 1 ? 'organization' : 'organizations'} would be over a limit today`}
          >
            {listed < count && `The ${formatNumber(listed)} furthest over are listed. `}
            To exempt one, override the limit on its page.
          </Banner>
          <Table
            caption="Organizations over a limit"
            className="max-h-64 rounded-lg border"
            rows={impact.over_limit}
            columns={[
              {
                header: 'Organization',
                cell: (row) => (
                  <>
                    <p className="font-medium wrap-anywhere">{row.name}</p>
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
                cell: (row) => (
                  <>
                    <p>
                      {formatNumber(row.used)} of {formatNumber(row.limit)}
                    </p>
                    <p className="text-xs text-muted">{row.meter_name}</p>
                  </>
                ),
              },
            ]}
          />
        </>
      )}
    </>
  );
}
