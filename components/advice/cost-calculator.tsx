import type { ReactNode } from 'react';
import { Card } from '@/components/ui/card';
import type { Order } from '@/lib/domain/advice/plan-cost';
import { isOnOffer } from '@/lib/domain/billing/plan-change';
import { activeMeters } from '@/lib/domain/catalog/lookup';
import type { Catalog } from '@/lib/domain/catalog/types';
import { CalculatorForm } from './calculator-form';

/** Plans that are not on offer never reach the browser. */
export function CostCalculator({ catalog, order }: { catalog: Catalog; order: Order }): ReactNode {
  const offer: Catalog = {
    defaultPlanKey: '',
    features: [],
    presentation: {},
    meters: activeMeters(catalog),
    plans: catalog.plans.filter(isOnOffer),
  };
  return (
    <Card
      title="Cost calculator"
      description="Enter the usage that you expect, and see which plan costs least."
      flush
    >
      <CalculatorForm catalog={offer} order={order} />
    </Card>
  );
}
