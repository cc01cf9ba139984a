import { ChevronRight } from 'lucide-react';
import type { ReactNode } from 'react';

interface DisclosureProps {
  summary: ReactNode;
  defaultOpen?: boolean;
  id?: string;
  className?: string;
  children: ReactNode;
}

export function Disclosure({
  summary,
  defaultOpen,
  children,
  ...details
}: DisclosureProps): ReactNode {
  return (
    <details open={defaultOpen} {...details}>
      <summary className="flex list-none items-center gap-1.5 rounded py-1 outline-offset-0 [&::-webkit-details-marker]:hidden">
        <ChevronRight className="text-muted transition-transform [details[open]>summary>&]:rotate-90" />
        <div className="min-w-0 flex-1">{summary}</div>
      </summary>
      <div className="pt-2">{children}</div>
    </details>
  );
}
