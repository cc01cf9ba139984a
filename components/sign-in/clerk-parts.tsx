'use client';

import { ClerkProvider, OrganizationSwitcher, SignIn, UserButton } from '@clerk/nextjs';
import type { ReactNode } from 'react';

const APPEARANCE = {
  variables: {
    colorPrimary: 'var(--color-accent)',
    colorPrimaryForeground: 'var(--color-on-accent)',
    colorBackground: 'var(--color-surface)',
    colorForeground: 'var(--color-ink)',
    colorMutedForeground: 'var(--color-muted)',
    colorNeutral: 'var(--color-ink)',
    colorInput: 'var(--color-surface)',
    colorInputForeground: 'var(--color-ink)',
  },
};

export function Provider(props: {
  publishableKey: string;
  nonce?: string;
  children: ReactNode;
}): ReactNode {
  return (
    <ClerkProvider
      {...props}
      appearance={APPEARANCE}
      telemetry={false}
      signInUrl="/sign-in"
      signInFallbackRedirectUrl="/dashboard"
      signUpFallbackRedirectUrl="/dashboard"
      afterSignOutUrl="/pricing"
    />
  );
}

export function SignInForm(): ReactNode {
  return <SignIn path="/sign-in" routing="path" withSignUp />;
}

export function AccountControls(): ReactNode {
  return (
    <>
      <OrganizationSwitcher
        afterSelectOrganizationUrl="/dashboard"
        afterSelectPersonalUrl="/dashboard"
        afterCreateOrganizationUrl="/dashboard"
      />
      <UserButton />
    </>
  );
}
