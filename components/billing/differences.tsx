import { Minus, Plus } from 'lucide-react';
import type { ReactNode } from 'react';
import type { PlanDifferences } from '@/lib/domain/billing/plan-differences';

export function Differences({ gains, losses }: PlanDifferences): ReactNode {
  return (
    <>
      <List title="You gain" items={gains} icon={<Plus className="mt-0.5 text-success" />} />
      <List title="You lose" items={losses} icon={<Minus className="mt-0.5 text-warning" />} />
    </>
  );
}

function List({
  title,
  items,
  icon,
}: {
  title: string;
  items: string[];
  icon: ReactNode;
}): ReactNode {
  if (items.length === 0) return null;
  return (
    <div>
      <h3 className="mb-1.5 text-[13px] font-medium text-muted">{title}</h3>
      <ul aria-label={title} className="space-y-1 text-[13px] leading-5">
        {items.map((item, index) => (
          <li key={index} className="flex gap-2">
            {icon} <span className="min-w-0">{item}</span>
          </li>
        ))}
      </ul>
    </div>
  );
}
