import type { Family } from '@/lib/api/declaration';

/** For the families that are too long for one list: each topic's resources, in reading order. */
const TOPICS: Partial<Record<Family, Record<string, string[]>>> = {
  core: {
    Metering: ['events', 'check', 'holds', 'meters', 'entitlements', 'usage'],
    'Budget and forecast': ['budget', 'forecast', 'alerts', 'advice'],
    Subscription: ['subscribe', 'subscription', 'checkout', 'portal', 'stripe_webhook'],
    Invoices: ['invoices', 'statements'],
    'Reports and files': ['reports', 'history', 'export', 'imports'],
    Organization: ['organization', 'keys', 'activity'],
    Webhooks: ['webhooks'],
  },
  reports: {
    Tokens: ['llm'],
    Requests: ['api'],
    Payments: ['payments'],
    'Plans and limits': ['subscription-policies'],
  },
  admin: {
    Catalog: ['catalog'],
    Organizations: ['organizations', 'totals', 'sales-requests', 'cancellations'],
    'Audit and health': ['audit', 'health', 'jobs'],
  },
};

/** A route's topic and its place in the family's reading order. One with no topic comes last. */
export function topicOf(family: Family, path: string): { topic?: string; rank: number } {
  const resource = /^\/api\/v1\/(?:billing\/|admin\/)?([^/]+)/.exec(path)?.[1];
  const places = Object.entries(TOPICS[family] ?? {}).flatMap(([topic, resources]) =>
    resources.map((name) => ({ topic, name })),
  );
  const rank = places.findIndex(({ name }) => name === resource);
  return { topic: places[rank]?.topic, rank: rank < 0 ? places.length : rank };
}
