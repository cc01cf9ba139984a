import type { Family } from '@/lib/api/declaration';
import type { Tag } from './types';

const FAMILIES: Record<Family, [title: string, description: string]> = {
  core: [
    'Core',
    "Headroom's own API: metering, holds, budgets, subscriptions, invoices, keys and webhooks. Build new integrations on it. Unlimited is null.",
  ],
  reports: [
    'Reports',
    'A compatibility family for token and request reports, payments and plan limits. Amounts are dollars, unlimited is null, and a period ends at its last second.',
  ],
  console: [
    'Console',
    'A compatibility family for one transaction count and its limit. Fields are in camel case, unlimited is -1, and the policy `bill` reads as `warn`.',
  ],
  account: [
    'Account',
    "A compatibility family for checkout, subscription, invoices and usage. Amounts are cents, unlimited is null, and usage fields are named after the catalog's meters.",
  ],
  platform: [
    'Platform',
    'A compatibility family for per-seat plans and a billing overview. Amounts are cents, unlimited is null, and error codes are in lower case.',
  ],
  admin: ['Admin', "The catalog, organizations and the audit log, for the operator's admins."],
  operations: ['Operations', 'Health, metrics and this document.'],
  sandbox: [
    'Sandbox',
    'Test organizations, cards, mail and the clock. These routes exist only with demo sign-in and the mock gateway.',
  ],
};

/** In reading order. */
export const TAGS: Tag[] = Object.entries(FAMILIES).map(([name, [title, description]]) => ({
  name: name as Family,
  'x-displayName': title,
  description,
}));
