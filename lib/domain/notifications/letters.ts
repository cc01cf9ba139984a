import { formatCents, formatDate, formatMonth } from '@/lib/domain/format';
import { monthOfPeriod } from '@/lib/domain/periods/period';
import type { AlertText } from './describe-alert';

export interface Letter {
  title: string;
  paragraphs: string[];
  action: { label: string; path: string };
  /** It is about the organization, and not to it. */
  forAdmins?: boolean;
}

export interface Letterhead {
  organizationName: string;
  productName: string;
  appUrl: string;
}

/** @param more sentences that follow the alert, where they apply */
export function alertLetter(
  { title, message, actionPath }: AlertText,
  ...more: (string | undefined)[]
): Letter {
  const label = actionPath.endsWith('/budget') ? 'Review the budget' : 'Review the plan';
  return {
    title,
    paragraphs: [message, ...more.filter((text) => text !== undefined)],
    action: { label, path: actionPath },
  };
}

export function failedPaymentLetter(amountCents: number, month: string): Letter {
  return {
    title: `A payment of ${formatCents(amountCents)} failed`,
    paragraphs: [
      `We could not collect ${formatCents(amountCents)} for an invoice of ${formatMonth(monthOfPeriod(month))}.`,
      'Please update the card or pay the invoice. Service can be suspended if it stays unpaid.',
    ],
    action: { label: 'See the invoice', path: '/dashboard/invoices' },
  };
}

export function trialEndingLetter(planName: string, endsAt: Date): Letter {
  return {
    title: `Your ${planName} trial ends on ${formatDate(endsAt)}`,
    paragraphs: [`The ${planName} plan is charged from then on, unless you cancel before.`],
    action: { label: 'Review the plan', path: '/dashboard/plan' },
  };
}

/** Plain text only, and names on one line, so that nothing a customer typed can pose as ours. */
export function writeOut(
  { title, paragraphs, action, forAdmins }: Letter,
  { organizationName, productName, appUrl }: Letterhead,
): { subject: string; text: string } {
  const name = oneLine(organizationName);
  const readers = forAdmins ? 'its admins' : `a billing or alert address of ${name}`;
  const footer = `-- \n${productName} sent this to ${readers}. Dates are in UTC.`;
  return {
    subject: `${oneLine(title)} (${name})`,
    text: [`${title}.`, ...paragraphs, `${action.label}: ${appUrl}${action.path}`, footer].join(
      '\n\n',
    ),
  };
}

function oneLine(text: string): string {
  return text.replace(/[\s\p{Cc}]+/gu, ' ').trim();
}
