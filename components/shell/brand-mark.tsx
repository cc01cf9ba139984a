import type { Metadata } from 'next';
import type { ReactNode } from 'react';
import { readableAccents } from '@/components/ui/accent';
import { Link } from '@/components/ui/link';
import type { Context } from '@/lib/services/context';

type Brand = Context['config']['brand'];

const OUR_ICON = '/icon.svg';

/** The files in public/, unless the operator has a logo or a colour of their own. */
export function pageIcons(brand: Brand): Metadata['icons'] {
  const icon = iconUrl(brand);
  if (icon !== OUR_ICON) return { icon, apple: brand.logoUrl };
  return {
    icon: [
      { url: '/favicon.ico', sizes: '32x32' },
      { url: icon, type: 'image/svg+xml' },
    ],
    apple: '/apple-touch-icon.png',
  };
}

/** The operator's logo, or else rising bars that stop short of a ceiling, in the accent colour. */
function iconUrl({ logoUrl, accent }: Brand): string {
  if (logoUrl || !accent) return logoUrl ?? OUR_ICON;
  const svg =
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 24 24">' +
    `<rect width="24" height="24" rx="6.5" fill="${readableAccents(accent).light}"/>` +
    '<path d="M6.5 6.5h11M7.5 18v-2M12 18v-4.5M16.5 18v-7" stroke="#fff" stroke-width="2" stroke-linecap="round"/></svg>';
  return `data:image/svg+xml,${encodeURIComponent(svg)}`;
}

export function BrandMark({ brand }: { brand: Brand }): ReactNode {
  return (
    <Link
      href="/"
      className="flex min-w-0 items-center gap-2.5 rounded text-[15px] font-semibold tracking-tight"
    >
      <img src={iconUrl(brand)} alt="" className="size-6.5 shrink-0 object-contain" />
      <span className="truncate">{brand.name}</span>
    </Link>
  );
}
