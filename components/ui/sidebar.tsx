'use client';

import clsx from 'clsx';
import { Menu, X } from 'lucide-react';
import { usePathname } from 'next/navigation';
import { useRef, useState, type KeyboardEvent, type ReactNode } from 'react';
import { Link } from './link';

export interface NavGroup {
  label?: string;
  items: { href: string; label: string; icon: ReactNode }[];
}

interface SidebarProps {
  brand: ReactNode;
  account?: ReactNode;
  groups: NavGroup[];
}

/** A column beside the page on a wide screen, and a menu that folds away on a narrow one. */
export function Sidebar({ brand, account, groups }: SidebarProps): ReactNode {
  const path = usePathname();
  const [open, setOpen] = useState(false);
  const toggle = useRef<HTMLButtonElement>(null);
  const hrefs = groups.flatMap(({ items }) => items.map(({ href }) => href));
  const isBeneath = (inner: string, outer: string): boolean => inner.startsWith(`${outer}/`);
  // A section's first page holds all the others, and stands only for itself.
  const current = hrefs.find(
    (href) =>
      href === path || (isBeneath(path, href) && !hrefs.some((other) => isBeneath(other, href))),
  );

  // Folding hides the link that has the focus, so each way of folding says where the focus goes.
  const foldOnEscape = ({ key }: KeyboardEvent): void => {
    if (!open || key !== 'Escape') return;
    setOpen(false);
    toggle.current?.focus();
  };
  const foldOnLeaving = (): void => {
    if (open) document.getElementById('main')?.focus({ preventScroll: true });
    setOpen(false);
  };

  return (
    <header
      onKeyDown={foldOnEscape}
      className="border-b lg:w-60 lg:shrink-0 lg:border-r lg:border-b-0"
    >
      <div className="lg:sticky lg:top-0 lg:max-h-dvh lg:overflow-y-auto">
        <div className="flex h-14 items-center justify-between gap-3 px-4 lg:h-17 lg:px-5">
          {brand}
          <button
            ref={toggle}
            type="button"
            aria-label="Menu"
            aria-expanded={open}
            onClick={() => setOpen(!open)}
            className="-mr-2 rounded-lg p-3 hover:bg-subtle lg:hidden"
          >
            {open ? <X /> : <Menu />}
          </button>
        </div>
        <div className={clsx('flex-col gap-4 px-3 pb-4 lg:flex', open ? 'flex' : 'hidden')}>
          {account}
          <nav aria-label="Main" className="flex flex-col gap-5">
            {groups.map(({ label, items }, index) => (
              <div key={index} className="flex flex-col gap-0.5">
                {label && <p className="px-2.5 pb-1 text-xs font-medium text-muted">{label}</p>}
                {items.map((item) => (
                  <Link
                    key={item.href}
                    href={item.href}
                    onClick={foldOnLeaving}
                    aria-current={item.href === current ? 'page' : undefined}
                    className="flex min-h-10 items-center gap-2.5 rounded-lg border border-transparent px-2.5 font-medium text-muted hover:text-ink aria-[current]:border-line aria-[current]:bg-surface aria-[current]:text-ink aria-[current]:shadow-card lg:min-h-8.5 aria-[current]:[&>svg]:text-accent"
                  >
                    {item.icon}
                    {item.label}
                  </Link>
                ))}
              </div>
            ))}
          </nav>
        </div>
      </div>
    </header>
  );
}
