import { Info } from 'lucide-react';
import type { ReactNode } from 'react';

/** What else a confirmation brings about. Never folded away. */
export function Effects({ effects }: { effects: { text: string }[] }): ReactNode {
  if (effects.length === 0) return null;
  return (
    <div className="text-[13px] leading-5">
      <h3 className="mb-1.5 font-medium text-muted">What this does</h3>
      <ul aria-label="What this does" className="space-y-1.5">
        {effects.map(({ text }, index) => (
          <li key={index} className="flex gap-2">
            <Info className="mt-0.5 text-accent" /> <span className="min-w-0">{text}</span>
          </li>
        ))}
      </ul>
    </div>
  );
}
