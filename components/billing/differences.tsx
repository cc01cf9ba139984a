import { Minus, Plus } from 'lucide-react';
import type { ReactNode } from 'react';
import { Disclosure } from '@/components/ui/disclosure';
import type { PlanDifferences } from '@/lib/domain/billing/plan-differences';

const GAINS_SHOWN = 5;
const GAIN = <Plus className="mt-0.5 text-success" />;
const LOSS = <Minus className="mt-0.5 text-warning" />;

/** A long list of gains is folded, and a loss never is. */
export function Differences({ gains, losses }: PlanDifferences): ReactNode {
  const shown = gains.length > GAINS_SHOWN + 1 ? gains.slice(0, GAINS_SHOWN) : gains;
  const folded = gains.slice(shown.length);
  return (
    <>
      {gains.length > 0 && (
        <Section title="You gain">
          <List label="You gain" items={shown} icon={GAIN} />
          {folded.length > 0 && (
            <Disclosure
              className="mt-0.5"
              summary={<span className="text-muted">{folded.length} more</span>}
            >
              <List label="You also gain" items={folded} icon={GAIN} />
            </Disclosure>
          )}
        </Section>
      )}
      {losses.length > 0 && (
        <Section title="You lose">
          <List label="You lose" items={losses} icon={LOSS} />
        </Section>
      )}
    </>
  );
}

function Section({ title, children }: { title: string; children: ReactNode }): ReactNode {
  return (
    <div className="text-[13px] leading-5">
      <h3 className="mb-1.5 font-medium text-muted">{title}</h3>
      {children}
    </div>
  );
}

function List(props: { label: string; items: string[]; icon: ReactNode }): ReactNode {
  return (
    <ul aria-label={props.label} className="space-y-1">
      {props.items.map((item, index) => (
        <li key={index} className="flex gap-2">
          {props.icon} <span className="min-w-0">{item}</span>
        </li>
      ))}
    </ul>
  );
}
