import { BellOff } from 'lucide-react';
import type { ReactNode } from 'react';
import { formatMoment } from '@/components/format';
import { Badge } from '@/components/ui/badge';
import { Disclosure } from '@/components/ui/disclosure';
import { Panel } from '@/components/ui/panel';
import { EmptyState } from '@/components/ui/states';
import { isForecastAlert } from '@/lib/domain/alerts';
import { periodNoun } from '@/lib/domain/periods/period';
import {
  listAlertHistory,
  listCurrentAlerts,
  type AlertFilter,
  type DescribedAlert,
} from '@/lib/services/insights/list-alerts';
import type { Context } from '@/lib/services/context';
import { getPeriod } from '@/lib/services/metering/periods/read-periods';

interface AlertsProps extends AlertFilter {
  ctx: Context;
  organizationId: string;
}

const BADGES = {
  info: { tone: 'neutral', label: 'Notice' },
  warning: { tone: 'warning', label: 'Warning' },
  critical: { tone: 'danger', label: 'Refusing usage' },
} as const;

export function AlertsPanel(props: AlertsProps): ReactNode {
  return (
    <Panel title="Alerts" description="When an allowance or the budget runs low." flush>
      <Alerts {...props} />
    </Panel>
  );
}

async function Alerts({ ctx, organizationId, includeBudget }: AlertsProps): Promise<ReactNode> {
  const [period, current, all] = await Promise.all([
    getPeriod(ctx, organizationId),
    listCurrentAlerts(ctx, organizationId, { includeBudget }),
    listAlertHistory(ctx, organizationId, undefined, { includeBudget }),
  ]);
  const earlier = all.filter(({ id }) => !current.some((alert) => alert.id === id));
  return (
    <>
      {current.length === 0 ? (
        <EmptyState title="No usage alerts" icon={<BellOff />} />
      ) : (
        <ul aria-label="Current alerts" className="divide-y border-t">
          {current.map((alert) => (
            <CurrentAlert key={alert.id} alert={alert} />
          ))}
        </ul>
      )}
      {earlier.length > 0 && (
        <Disclosure
          className="border-t px-5 py-2"
          summary={
            <span className="font-medium">
              Earlier this {periodNoun(period)} ({earlier.length})
            </span>
          }
        >
          <ul aria-label="Earlier alerts" className="grid gap-2 pb-2">
            {earlier.map(({ id, title, createdAt }) => (
              <li key={id} className="flex flex-wrap items-baseline justify-between gap-x-4">
                {title} <Time at={createdAt} />
              </li>
            ))}
          </ul>
        </Disclosure>
      )}
    </>
  );
}

function CurrentAlert({ alert }: { alert: DescribedAlert }): ReactNode {
  const { tone, label } = BADGES[alert.severity];
  return (
    <li className="px-5 py-3">
      <div className="flex flex-wrap items-center justify-between gap-x-4 gap-y-1">
        <p className="font-medium">
          <span className="mr-2">{alert.title}</span>
          <Badge tone={tone}>{isForecastAlert(alert) ? 'Forecast' : label}</Badge>
        </p>
        <Time at={alert.createdAt} />
      </div>
      <p className="mt-1 text-muted">{alert.message}</p>
    </li>
  );
}

function Time({ at }: { at: Date }): ReactNode {
  return (
    <time dateTime={at.toISOString()} className="text-xs text-muted">
      {formatMoment(at)}
    </time>
  );
}
