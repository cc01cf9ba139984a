'use client';

import { useEffect } from 'react';

/**
 * When the focused control leaves the page, as a revoked key's row does, the focus goes to the card
 * that held it. Otherwise it would fall to the body, where a screen reader loses its place.
 */
export function KeepFocus(): null {
  useEffect(() => {
    // Innermost first. Kept from before, since a removed control has no ancestors to ask for.
    let trail: HTMLElement[] = [];
    const remember = (event: FocusEvent): void => {
      const path = event.composedPath().filter((node) => node instanceof HTMLElement);
      // A dialog's opener may go while the dialog is open.
      if (!path.some((element) => element.role === 'dialog')) trail = path;
    };
    const observer = new MutationObserver(() => {
      if (document.activeElement !== document.body || trail[0]?.isConnected) return;
      trail
        .find((element) => element.isConnected && element.matches('[tabindex="-1"]'))
        ?.focus({ preventScroll: true });
    });
    document.addEventListener('focusin', remember);
    observer.observe(document.body, { childList: true, subtree: true });
    return () => {
      document.removeEventListener('focusin', remember);
      observer.disconnect();
    };
  }, []);
  return null;
}
