import type { Metadata } from 'next';
import type { CSSProperties, ReactNode } from 'react';
import { readableAccents } from '@/components/ui/accent';
import { pageContext } from './_lib/viewer';
import './globals.css';

export async function generateMetadata(): Promise<Metadata> {
  const { name } = (await pageContext()).config.brand;
  return { title: { default: name, template: `%s · ${name}` }, icons: 'data:,' };
}

export default async function RootLayout({
  children,
}: {
  children: ReactNode;
}): Promise<ReactNode> {
  const { config } = await pageContext();
  const { light, dark } = readableAccents(config.brand.accent);
  return (
    <html lang="en" style={{ '--brand-light': light, '--brand-dark': dark } as CSSProperties}>
      <body className="flex min-h-dvh flex-col">{children}</body>
    </html>
  );
}
