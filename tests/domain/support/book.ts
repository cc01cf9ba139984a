import { parseCatalog } from '@/lib/domain/catalog/convert';
import { UsageBook } from '@/lib/domain/metering/usage-book';

export const NOW = new Date('2026-04-10T12:00:00Z');
export const CENT = 10_000_000n;

/** Meters "a" at 3 cents a unit and "b" at 7, each with the same limit and policy. */
export function openBook({ limit, policy, capCents }) {
  const meter = (key, rate_usd) => ({ key, name: key, unit: 'units', kind: 'monthly', rate_usd });
  const allowance = { limit, policy };
  const catalog = parseCatalog({
    default_plan: 'p',
    meters: [meter('a', 0.03), meter('b', 0.07)],
    plans: [
      { key: 'p', name: 'P', monthly_price_cents: 0, allowances: { a: allowance, b: allowance } },
    ],
  });
  const lists = [
    'periods',
    'counters',
    'events',
    'holds',
    'held',
    'rateWindows',
    'operations',
    'alerts',
  ];
  return new UsageBook(NOW, {
    organizationId: 'org',
    history: {
      createdAtMs: 0,
      present: {
        planKey: null,
        overrides: null,
        tenure: null,
        suspendedAt: null,
        untilMs: Infinity,
      },
      past: [],
      catalog: { catalog, sinceMs: 0, untilMs: Infinity },
      pastCatalogs: [],
    },
    budget: capCents && { capCents, hardCap: true, allowSoftOverage: true, alertEmail: null },
    ...Object.fromEntries(lists.map((name) => [name, []])),
  });
}
