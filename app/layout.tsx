import interLatin from '@fontsource-variable/inter/files/inter-latin-wght-normal.woff2';
import type { Metadata } from 'next';
import { headers } from 'next/headers';
import type { CSSProperties, ReactNode } from 'react';
import { preload } from 'react-dom';
import { pageIcons } from '@/components/shell/brand-mark';
import { DemoBar } from '@/components/shell/demo-bar';
import { ClerkSession } from '@/components/sign-in/clerk';
import { readableAccents } from '@/components/ui/accent';
import { KeepFocus } from '@/components/ui/keep-focus';
import { formatDate } from '@/lib/domain/format';
import { NONCE_HEADER } from './_lib/page-headers';
import { findViewer, hasDemoInbox, pageContext, viewerHas } from './_lib/viewer';
import './globals.css';

export async function generateMetadata(): Promise<Metadata> {
  const { brand } = (await pageContext()).config;
  return {
    title: { default: brand.name, template: `%s · ${brand.name}` },
    icons: pageIcons(brand),
  };
}

export default async function RootLayout({
  children,
}: {
  children: ReactNode;
}): Promise<ReactNode> {
  preload(interLatin, { as: 'font', type: 'font/woff2', crossOrigin: '' });
  const ctx = await pageContext();
  const { config, clock } = ctx;
  const { light, dark } = readableAccents(config.brand.accent);
  // A failure here would take the error page with it. The page beneath meets it again and shows it.
  const viewer = await findViewer().catch(() => undefined);
  return (
    <html lang="en" style={{ '--brand-light': light, '--brand-dark': dark } as CSSProperties}>
      <body className="flex min-h-dvh flex-col">
        <a
          href="#main"
          className="fixed top-2 left-2 z-50 rounded-lg bg-ink px-3 py-2 font-medium text-surface not-focus:sr-only"
        >
          Skip to content
        </a>
        {config.clerk ? (
          <ClerkSession
            publishableKey={config.clerk.publishableKey}
            nonce={(await headers()).get(NONCE_HEADER) ?? undefined}
          >
            {children}
          </ClerkSession>
        ) : (
          <>
            <DemoBar
              signedIn={viewer !== undefined}
              hasInbox={hasDemoInbox(ctx) && viewer !== undefined && viewerHas(viewer, 'billing')}
              today={config.sandbox ? formatDate(clock.now()) : undefined}
            />
            {children}
          </>
        )}
        <KeepFocus />
      </body>
    </html>
  );
}
