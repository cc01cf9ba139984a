import { paymentStopOf, type PaymentStop, stopOf } from '@/lib/domain/metering/stops';
import { UsageBook } from '@/lib/domain/metering/usage-book';
import { describeStop } from '@/lib/domain/portal/describe-stop';
import type { Letter } from './letters';

const INVOICES = { label: 'See the invoices', path: '/dashboard/invoices' };

/** That an unpaid invoice has stopped service, or no longer does. */
export function serviceLetter(
  book: UsageBook,
  stop: PaymentStop | null,
  before: PaymentStop | null,
): Letter {
  if (stop) {
    const title =
      stop === 'suspended' ? 'Your service is suspended' : 'Usage that costs money has stopped';
    const rest = stop === 'suspended' ? [] : ['Usage within your allowances carries on.'];
    return { title, paragraphs: [describeStop(stop, book.period), ...rest], action: INVOICES };
  }
  const other = stopOf(book);
  return {
    title:
      before === 'suspended'
        ? 'Your service is restored'
        : 'The failed invoice no longer stops your usage',
    paragraphs: [
      other && other !== paymentStopOf(book)
        ? describeStop(other, book.period)
        : `Usage is accepted again, within the limits of the ${book.terms.plan.name} plan.`,
      'Usage that was refused meanwhile was neither stored nor charged.',
    ],
    action: INVOICES,
  };
}
