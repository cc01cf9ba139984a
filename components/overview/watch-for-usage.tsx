'use client';

import { useRouter } from 'next/navigation';
import { useEffect, type ReactNode } from 'react';

const INTERVAL_MS = 4000;

export function WatchForUsage(): ReactNode {
  const router = useRouter();
  useEffect(() => {
    const timer = setInterval(() => {
      // The first event replaces this card, and with it a dialog that shows a key just this once.
      if (!document.hidden && !document.querySelector('[role=dialog]')) router.refresh();
    }, INTERVAL_MS);
    return () => clearInterval(timer);
  }, [router]);
  return (
    <p className="flex items-center gap-2 text-[13px] font-medium text-accent">
      <span className="size-2 rounded-full bg-accent motion-safe:animate-pulse" /> Waiting for your
      first event
    </p>
  );
}
