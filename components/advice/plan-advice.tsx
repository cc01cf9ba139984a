import type { ReactNode } from 'react';
import { periodLabel } from '@/components/format';
import { Banner } from '@/components/ui/banner';
import { LinkButton } from '@/components/ui/link';
import { Panel } from '@/components/ui/panel';
import { EmptyState } from '@/components/ui/states';
import { Table, type Column } from '@/components/ui/table';
import type { PlanQuote } from '@/lib/domain/advice/compare-plans';
import { formatCents } from '@/lib/domain/format';
import { isCalendarMonth } from '@/lib/domain/periods/period';
import { getPlanAdvice } from '@/lib/services/insights/advice/get-plan-advice';
import type { Context } from '@/lib/services/context';
import { PlanName } from './plan-name';

interface AdviceProps {
  ctx: Context;
  organizationId: string;
  /** Where a change to the plan begins. */
  hrefFor?: (planKey: string) => string;
}

export function PlanAdvicePanel(props: AdviceProps): ReactNode {
  return (
    <Panel
      title="Plan advice"
      description="What your own usage would cost on each plan, fee and usage charges together."
      flush
      height={360}
    >
      <Advice {...props} />
    </Panel>
  );
}

async function Advice({ ctx, organizationId, hrefFor }: AdviceProps): Promise<ReactNode> {
  const advice = await getPlanAdvice(ctx, organizationId);
  const { periods, recommended, featuresLost } = advice;
  if (!advice.hasUsage) return <EmptyState title="No advice yet">{advice.summary}</EmptyState>;
  const move = recommended && !recommended.current ? recommended.plan : undefined;
  const hasTotal = periods.length > 1;
  const monthColumns = periods.map((period, index): Column<PlanQuote> => ({
    header: periodLabel(period) + (index === periods.length - 1 ? ' (forecast)' : ''),
    align: 'right',
    wideOnly: hasTotal,
    cell: (quote) => <Cost quote={quote} cents={quote.months[index]?.totalCents} />,
  }));
  const total: Column<PlanQuote> = {
    header: periods.every(isCalendarMonth) ? `${periods.length}-month total` : 'Total',
    align: 'right',
    cell: (quote) => (
      <strong className="font-semibold">
        <Cost quote={quote} cents={quote.totalCents} />
      </strong>
    ),
  };
  return (
    <>
      <div className="px-5 pb-3">
        <Banner
          tone={recommended?.current ? 'success' : 'accent'}
          title={advice.summary}
          action={
            move && hrefFor && <LinkButton href={hrefFor(move.key)}>Review {move.name}</LinkButton>
          }
        >
          {featuresLost.length > 0 && `You would give up: ${featuresLost.join(', ')}.`}
        </Banner>
      </div>
      <Table
        caption="Cost of each plan"
        stack={false}
        rows={advice.quotes.filter(
          (quote) => quote.priced || quote.current || quote === recommended,
        )}
        rowKey={({ plan }) => plan.key}
        columns={[
          {
            header: 'Plan',
            cell: (quote) => <PlanName quote={quote} best={quote === recommended} />,
          },
          ...monthColumns,
          ...(hasTotal ? [total] : []),
        ]}
      />
    </>
  );
}

function Cost({ quote, cents = 0 }: { quote: PlanQuote; cents?: number }): ReactNode {
  if (!quote.priced) return <span className="text-muted">Custom</span>;
  return (
    <span className={quote.fits ? undefined : 'font-normal text-muted'}>{formatCents(cents)}</span>
  );
}
