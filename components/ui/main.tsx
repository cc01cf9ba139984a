import type { ReactNode } from 'react';

/** Spaces a page's blocks, so that a page is only a list of them. */
export function Main({ children }: { children: ReactNode }): ReactNode {
  return (
    <main
      id="main"
      tabIndex={-1}
      className="mx-auto flex w-full max-w-304 min-w-0 flex-1 flex-col gap-5 px-4 pt-6 pb-16 outline-none sm:px-8 lg:pt-8"
    >
      {children}
    </main>
  );
}
