import { formatCents } from '@/lib/domain/format';
import type { Letter } from './letters';

const SEE_PLAN = { label: 'Review the plan', path: '/dashboard/plan' };

/** An upgrade's invoice is no debt, so nothing is threatened. */
export function unpaidUpgradeLetter(amountCents: number, needsAuthentication: boolean): Letter {
  const amount = formatCents(amountCents);
  return {
    title: 'Your upgrade is waiting for payment',
    paragraphs: [
      needsAuthentication
        ? `Your bank asks you to confirm the payment of ${amount}.`
        : `Your card was declined for ${amount}.`,
      'Your plan and your service stay as they are. The upgrade applies if you pay within 23 hours and before your next renewal. Otherwise it lapses, and nothing is owed for it.',
    ],
    action: { ...SEE_PLAN, label: 'Pay for it or drop it' },
  };
}

export function planAssignedLetter(change: {
  planName: string;
  previousName: string;
  managed: boolean;
  subscriptionEnded: boolean;
}): Letter {
  const { planName, previousName, managed, subscriptionEnded } = change;
  return {
    title: `You are now on the ${planName} plan`,
    paragraphs: [
      subscriptionEnded
        ? `We have ended your subscription to ${previousName}, and it will not renew. Any time that you had paid for is kept as credit.`
        : `We have ended your ${previousName} plan.`,
      `The limits of ${planName} apply from now on. ${managed ? 'We manage this plan for you.' : 'You can choose another plan at any time.'}`,
    ],
    action: SEE_PLAN,
  };
}

/** The message is quoted line by line, so that it cannot pose as ours. */
export function salesRequestLetter(
  planName: string,
  email: string | null,
  message: string | null,
): Letter {
  return {
    title: `A customer asks about ${planName}`,
    paragraphs: [
      email ? `Write to them at ${email}.` : 'They gave no address.',
      ...(message ? [message.replace(/^/gm, '> ')] : []),
    ],
    action: { label: 'See the request', path: '/admin/sales' },
    forAdmins: true,
  };
}
