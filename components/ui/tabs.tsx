import type { ReactNode } from 'react';
import { Link } from './link';

interface LinkTabsProps {
  label: string;
  tabs: { href: string; label: ReactNode; current: boolean }[];
}

/** Each tab is an address, so that a view can be shared and Back works. */
export function LinkTabs({ label, tabs }: LinkTabsProps): ReactNode {
  return (
    <nav
      aria-label={label}
      className="flex flex-wrap gap-x-5 shadow-[inset_0_-1px_var(--color-line)]"
    >
      {tabs.map((tab) => (
        <Link
          key={tab.href}
          href={tab.href}
          scroll={false}
          aria-current={tab.current || undefined}
          className="border-b-2 border-transparent py-2.5 font-medium whitespace-nowrap text-muted -outline-offset-2 hover:text-ink aria-[current]:border-ink aria-[current]:text-ink"
        >
          {tab.label}
        </Link>
      ))}
    </nav>
  );
}
