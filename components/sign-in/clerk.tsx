'use client';

import dynamic from 'next/dynamic';

// Loaded on demand, so that a deployment without Clerk sends none of its code to the browser.
export const ClerkSession = dynamic(() => import('./clerk-parts').then((parts) => parts.Provider));
export const ClerkSignIn = dynamic(() => import('./clerk-parts').then((parts) => parts.SignInForm));
export const ClerkAccount = dynamic(() =>
  import('./clerk-parts').then((parts) => parts.AccountControls),
);
