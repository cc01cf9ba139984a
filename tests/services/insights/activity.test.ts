import { expect, test } from 'vitest';
import { endPageBeforePurchase, joinPlanChanges } from '@/lib/domain/audit/join-plan-changes';
import { listChanges } from '@/lib/domain/changes';

const entry = (action, before, after, organizationId = 'org_a') => ({
  organizationId,
  action,
  changes: listChanges(before, after),
});
const plan = entry('plan.changed', { plan: 'free' }, { plan: 'pro' });
const purchase = entry(
  'subscription.changed',
  { plan: 'free', seats: 1 },
  { plan: 'pro', seats: 3 },
);

test("a purchase reads as one change, also around another organization's entry", () => {
  const elsewhere = entry('plan.changed', { plan: 'free' }, { plan: 'pro' }, 'org_b');
  expect(joinPlanChanges([purchase, elsewhere, plan])).toEqual([
    { ...purchase, action: 'plan.changed' },
    elsewhere,
  ]);
});

test('the overrides that a change of plan cleared stay in view', () => {
  const clearing = entry(
    'plan.changed',
    { plan: 'free', overrides: { sla: true } },
    { plan: 'pro' },
  );
  const [{ changes }] = joinPlanChanges([purchase, clearing]);
  expect(changes.map(({ path }) => path[0])).toEqual(['plan', 'overrides', 'seats']);
});

test('a later change of the subscription stays apart', () => {
  const overdue = entry('subscription.changed', { status: 'active' }, { status: 'past_due' });
  expect(joinPlanChanges([overdue, plan])).toEqual([overdue, plan]);
});

test('a page does not end between the two halves of a purchase', () => {
  const budget = { ...entry('budget.set', {}, { cap: 5 }), id: 9n };
  const half = { ...purchase, id: 8n };
  expect(endPageBeforePurchase({ entries: [budget, half], next: 8n })).toEqual({
    entries: [budget],
    next: 9n,
  });
  for (const page of [
    { entries: [budget, half], next: null },
    { entries: [half], next: 8n },
    { entries: [half, { ...plan, id: 7n }], next: 7n },
  ]) {
    expect(endPageBeforePurchase(page)).toEqual(page);
  }
});
