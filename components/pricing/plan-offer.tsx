import clsx from 'clsx';
import { Check } from 'lucide-react';
import type { ReactNode } from 'react';
import { Badge } from '@/components/ui/badge';
import { monthlyFeeCents, type Order } from '@/lib/domain/advice/plan-cost';
import { activeMeters } from '@/lib/domain/catalog/lookup';
import type { Catalog, Plan } from '@/lib/domain/catalog/types';
import { formatNumber } from '@/lib/domain/format';
import { describeAllowance, formatPrice } from './describe';

const METERS_SHOWN = 3;
const FEATURES_SHOWN = 2;

interface PlanOfferProps {
  catalog: Catalog;
  plan: Plan;
  purchase: Order;
  current: boolean;
  action: ReactNode;
}

export function PlanOffer({ catalog, plan, purchase, current, action }: PlanOfferProps): ReactNode {
  const feeCents = plan.contactSales ? null : monthlyFeeCents(plan, purchase);
  const allowances = activeMeters(catalog).flatMap(
    (meter) => describeAllowance(plan, meter).summary ?? [],
  );
  const features = catalog.features.filter(
    ({ key, archived }) => !archived && plan.features[key] === true,
  );
  // Catalogs list the basic features first, so the last ones are what sets a plan apart.
  const highlights = [
    ...allowances.slice(0, METERS_SHOWN),
    ...features.slice(-FEATURES_SHOWN).map(({ name }) => name),
  ];
  return (
    <section
      aria-label={plan.name}
      className={clsx(
        'row-span-4 grid min-w-0 grid-cols-1 grid-rows-subgrid gap-y-5 rounded-2xl border bg-surface p-6 shadow-card',
        current && 'border-accent ring-1 ring-accent',
      )}
    >
      <div>
        <div className="flex items-center justify-between gap-2">
          <h2 className="min-w-0 text-base font-semibold tracking-tight">{plan.name}</h2>
          {current ? (
            <Badge tone="accent">Your plan</Badge>
          ) : (
            plan.trialDays > 0 && <Badge tone="success">{plan.trialDays}-day trial</Badge>
          )}
        </div>
        <p className="mt-1 text-muted">{plan.description}</p>
      </div>
      <div>
        <p className="text-muted">
          <span className="mr-0.5 text-4xl font-semibold tracking-tight text-ink">
            {feeCents === null ? 'Custom' : formatPrice(feeCents)}
          </span>
          {feeCents !== null && ' a month'}
        </p>
        <p className="mt-1 text-[13px] text-muted">
          {priceNote(plan, purchase, plan.key === catalog.defaultPlanKey)}
        </p>
      </div>
      {action}
      <ul className="space-y-2 border-t pt-5 text-[13px] leading-5">
        {highlights.map((highlight, index) => (
          <li key={index} className="flex gap-2">
            <Check className="mt-0.5 text-accent" /> {highlight}
          </li>
        ))}
      </ul>
    </section>
  );
}

/** What the visitor asked for, as near as the plan is sold. */
export function purchaseOf(plan: Plan, { cycle, seats }: Order): Order {
  const annual =
    plan.annualPriceCents !== null && (cycle === 'annual' || plan.monthlyPriceCents === null);
  return {
    cycle: annual ? 'annual' : 'monthly',
    seats: plan.perSeat ? Math.min(Math.max(seats, plan.minSeats), plan.maxSeats ?? Infinity) : 1,
  };
}

function priceNote(plan: Plan, { cycle, seats }: Order, isDefault: boolean): string {
  const cents = cycle === 'annual' ? plan.annualPriceCents : plan.monthlyPriceCents;
  if (plan.contactSales || cents === null) return 'Agreed with our sales team';
  if (cents === 0) return isDefault ? 'No card needed' : 'Usage is billed to your card';
  const billed =
    cycle === 'annual' ? `${formatPrice(cents * seats)} billed yearly` : 'Billed monthly';
  if (!plan.perSeat) return billed;
  const bound = { [plan.maxSeats ?? 0]: ' (the most)', [plan.minSeats]: ' (the fewest)' }[seats];
  const count = seats === 1 ? '1 seat' : `${formatNumber(seats)} seats${bound ?? ''}`;
  return `${billed}, for ${count} at ${formatPrice(cents)}`;
}
