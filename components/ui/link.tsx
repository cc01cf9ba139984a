import NextLink from 'next/link';
import type { ComponentProps, ReactNode } from 'react';
import { Button } from './button';
import { buttonClass, type ButtonLook } from './button-style';

type LinkProps = ComponentProps<'a'> & { href: string; scroll?: boolean };

/** Every page is rendered on request, so fetching ahead would only load the server. */
export function Link({ scroll, ...props }: LinkProps): ReactNode {
  const isPage = /^[/?]/.test(props.href) && !props.href.startsWith('/api/');
  return isPage ? <NextLink prefetch={false} scroll={scroll} {...props} /> : <a {...props} />;
}

export function LinkButton({
  variant,
  size,
  className,
  disabledReason,
  ...link
}: LinkProps & ButtonLook & { disabledReason?: string }): ReactNode {
  const look = { variant, size, className };
  if (!disabledReason) return <Link {...link} className={buttonClass(look)} />;
  return (
    <Button {...look} disabledReason={disabledReason}>
      {link.children}
    </Button>
  );
}
