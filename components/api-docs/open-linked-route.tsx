'use client';

import { useEffect } from 'react';

function open(hash: string): void {
  const target = document.getElementById(hash.slice(1));
  if (target instanceof HTMLDetailsElement) target.open = true;
}

/** Unfolds the route that the address or a link names. A browser would only scroll to it. */
export function OpenLinkedRoute(): null {
  useEffect(() => {
    const onAddress = (): void => open(location.hash);
    // A link to where the address already is changes nothing, and so is heard only as a click.
    const onClick = ({ target }: MouseEvent): void =>
      open((target as Element).closest('a')?.hash ?? '');
    onAddress();
    addEventListener('hashchange', onAddress);
    addEventListener('click', onClick);
    return () => {
      removeEventListener('hashchange', onAddress);
      removeEventListener('click', onClick);
    };
  }, []);
  return null;
}
