import type { ReactNode } from 'react';
import { Banner } from '@/components/ui/banner';
import { LinkButton } from '@/components/ui/link';
import type { Notice } from '@/lib/domain/portal/verdict';

const REMEDIES = { budget: 'Raise the cap', plan: 'Compare plans', invoices: 'Pay the invoice' };

interface VerdictBannerProps {
  notice: Notice;
  canManage: boolean;
}

export function VerdictBanner({ notice, canManage }: VerdictBannerProps): ReactNode {
  const { stopped, text, remedy } = notice;
  return (
    <Banner
      tone={stopped ? 'danger' : 'warning'}
      action={
        canManage && (
          <LinkButton size="sm" href={`/dashboard/${remedy}`}>
            {REMEDIES[remedy]}
          </LinkButton>
        )
      }
    >
      {text} {!canManage && 'Ask an admin of your organization.'}
    </Banner>
  );
}
