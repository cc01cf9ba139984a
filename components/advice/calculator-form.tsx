'use client';

import { useState, type ReactNode } from 'react';
import { Banner } from '@/components/ui/banner';
import { TextField } from '@/components/ui/field';
import { Table } from '@/components/ui/table';
import { comparePlans, type PlanQuote } from '@/lib/domain/advice/compare-plans';
import { summarizeAdvice } from '@/lib/domain/advice/explain';
import { typicalMonth, type Order } from '@/lib/domain/advice/plan-cost';
import { readAmount } from '@/lib/domain/advice/read-amount';
import type { Catalog, Meter } from '@/lib/domain/catalog/types';
import { formatCents, formatNumber } from '@/lib/domain/format';
import { PlanName } from './plan-name';

export function CalculatorForm({ catalog, order }: { catalog: Catalog; order: Order }): ReactNode {
  const [typed, setTyped] = useState(new Map<string, string>());

  const amountOf = (key: string): number | undefined => readAmount(typed.get(key) ?? '');
  const readable = [...typed.keys()].every((key) => amountOf(key) !== undefined);
  const amounts = Object.fromEntries(catalog.meters.map(({ key }) => [key, amountOf(key) ?? 0]));
  const comparison = comparePlans(catalog, [typicalMonth(catalog, amounts)], order);

  const field = (key: string, label: string, hint: string): ReactNode => (
    <TextField
      key={key}
      label={label}
      hint={hint}
      error={
        amountOf(key) === undefined
          ? 'Use a whole number up to a trillion, such as 25,000 or 2.5M.'
          : undefined
      }
      placeholder="0"
      autoComplete="off"
      value={typed.get(key) ?? ''}
      onChange={({ target }) => setTyped(new Map(typed).set(key, target.value))}
    />
  );
  return (
    <div className="grid border-t lg:grid-cols-[2fr_3fr]">
      <div className="grid grid-cols-2 content-start gap-4 p-5 max-lg:border-b lg:border-r">
        {catalog.meters.map((meter) => field(meter.key, meter.name, hintFor(meter)))}
        {catalog.plans.some(({ perSeat, contactSales }) => perSeat && !contactSales) && (
          <p className="col-span-2 text-[13px] text-muted">
            For {order.seats === 1 ? '1 seat' : `${formatNumber(order.seats)} seats`}, as chosen
            above.
          </p>
        )}
      </div>
      <div className="min-w-0">
        <div className="p-5 pb-3">
          <Banner
            tone={readable ? 'accent' : 'warning'}
            title={
              readable
                ? summarizeAdvice(comparison)
                : 'Correct the marked amount to see an estimate.'
            }
          />
        </div>
        {readable && (
          <Table
            caption="Estimated cost of each plan"
            rows={comparison.quotes}
            rowKey={({ plan }) => plan.key}
            columns={[
              {
                header: 'Plan',
                cell: (quote) => <PlanName quote={quote} best={quote === comparison.recommended} />,
              },
              { header: 'A month', align: 'right', cell: (quote) => <MonthlyCost quote={quote} /> },
            ]}
          />
        )}
      </div>
    </div>
  );
}

function hintFor({ unit, kind }: Meter): string {
  const span = { monthly: 'a month', daily: 'a day', gauge: 'at a time' }[kind];
  return `${unit.charAt(0).toUpperCase()}${unit.slice(1)} ${span}`;
}

function MonthlyCost({ quote }: { quote: PlanQuote }): ReactNode {
  const [cost] = quote.months;
  if (!quote.priced || !cost) return <span className="text-muted">Custom</span>;
  return (
    <>
      <span className={quote.fits ? 'font-semibold' : 'text-muted'}>
        {formatCents(cost.totalCents)}
      </span>
      {cost.usageCents > 0 && (
        <p className="mt-0.5 text-xs text-muted">
          {formatCents(cost.feeCents)} fee + {formatCents(cost.usageCents)} usage
        </p>
      )}
    </>
  );
}
