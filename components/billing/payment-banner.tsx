import type { ReactNode } from 'react';
import { ActionButton } from '@/components/ui/action-button';
import { Banner } from '@/components/ui/banner';
import { LinkButton } from '@/components/ui/link';
import { formatCents, formatDate } from '@/lib/domain/format';
import type { PaymentProblem } from '@/lib/services/billing/invoices/get-payment-problem';
import { BILLING_API } from './describe';
import { PortalButton } from './portal-button';

interface PaymentBannerProps {
  problem: PaymentProblem;
  canManage: boolean;
}

export function PaymentBanner({ problem, canManage }: PaymentBannerProps): ReactNode {
  const { invoice, suspended, kind } = problem;
  const { hostedUrl, needsAuthentication } = invoice;
  const actions = (
    <div className="flex flex-wrap gap-2">
      {hostedUrl && (
        <LinkButton size="sm" variant="primary" href={hostedUrl}>
          {needsAuthentication ? 'Confirm payment' : `Pay ${formatCents(invoice.amountDueCents)}`}
        </LinkButton>
      )}
      {!needsAuthentication && kind !== 'upgrade' && (
        <PortalButton size="sm">Update card</PortalButton>
      )}
      {kind === 'upgrade' && (
        <ActionButton size="sm" method="DELETE" path={`${BILLING_API}/subscription/pending-change`}>
          Drop the upgrade
        </ActionButton>
      )}
    </div>
  );
  return (
    <Banner
      tone={suspended || problem.paymentRequired ? 'danger' : 'warning'}
      title={titleOf(problem)}
      action={canManage && actions}
    >
      {invoice.description} is unpaid. {consequenceOf(problem)}
      {!canManage && ' Ask an admin of your organization.'}
    </Banner>
  );
}

function titleOf({ kind, suspended, invoice }: PaymentProblem): string {
  if (suspended) return 'Service is suspended';
  if (invoice.needsAuthentication) return 'Your bank asks you to confirm a payment';
  return kind === 'upgrade' ? 'Your upgrade is waiting for payment' : 'A payment failed';
}

function consequenceOf({
  kind,
  suspended,
  suspendsAt,
  paymentRequired,
  invoice,
}: PaymentProblem): string {
  if (suspended && kind === 'renewal') {
    return 'Service resumes once it is paid. If a new period has begun, the rest of that is charged too.';
  }
  if (suspended) return 'Service resumes as soon as it is paid.';
  if (kind === 'upgrade')
    return 'Your plan stays as it is unless you pay, and nothing is owed if you do not.';
  if (paymentRequired) {
    const later = suspendsAt ? `, and all usage from ${formatDate(suspendsAt)}` : '';
    return `Until it is paid, usage that costs money is refused${later}.`;
  }
  if (suspendsAt) return `Pay by ${formatDate(suspendsAt)} to keep your service.`;
  return invoice.nextAttemptAt
    ? `Service continues, and we will try your card again on ${formatDate(invoice.nextAttemptAt)}.`
    : 'Service continues for now. Pay it to avoid a suspension.';
}
