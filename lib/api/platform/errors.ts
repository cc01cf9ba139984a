import { statusOf, type ErrorCode } from '@/lib/domain/error-codes';
import type { Problem } from '@/lib/domain/errors';

const OWN_WORDS: Partial<Record<ErrorCode, { code: string; status: number }>> = {
  INVALID_PLAN: { code: 'bad_request', status: 400 },
  SUBSCRIPTION_REQUIRED: { code: 'billing_subscription_required', status: 402 },
  STRIPE_UNAVAILABLE: { code: 'payment_required', status: 402 },
};

export function translatePlatformError({ code }: Problem): { code: string; status: number } {
  return OWN_WORDS[code] ?? { code: code.toLowerCase(), status: statusOf(code) };
}

/** What every declaration of the family starts with. */
export const PLATFORM = { family: 'platform', translateError: translatePlatformError } as const;
