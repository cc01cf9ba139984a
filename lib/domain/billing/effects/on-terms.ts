// What a move does to allowances, overrides and what the organization already has.
import { activeMeters } from '@/lib/domain/catalog/lookup';
import type { Catalog } from '@/lib/domain/catalog/types';
import { formatCents, formatDate, formatNumber } from '@/lib/domain/format';
import { allowanceFor, operatorLimitsOf, type Terms } from '@/lib/domain/terms';
import type { Effect, EffectRule } from './facts';

export const proratedAllowances: EffectRule = ({ kind, catalog, after, renewsAt }) => {
  if (kind !== 'upgrade' || !renewsAt) return [];
  return activeMeters(catalog).flatMap((meter) => {
    const { limit } = allowanceFor(after, meter);
    const whole = allowanceFor(wholeTerms(after), meter).limit;
    if (limit === null || whole === null || limit === whole) return [];
    const text = `${meter.name}: you pay for part of the period, so the allowance is ${formatNumber(limit)} until ${formatDate(renewsAt)}, and ${formatNumber(whole)} from then.`;
    return [{ type: 'allowance_prorated', text, meterKey: meter.key, limit }];
  });
};

export const overridesEnding: EffectRule = ({ catalog, before, after }) => {
  const meters = activeMeters(catalog)
    .filter(({ key }) => before.overrides.allowances[key] && !after.overrides.allowances[key])
    .map((meter): Effect => {
      const [had, gets] = [allowanceFor(before, meter).limit, allowanceFor(after, meter).limit];
      const falls =
        gets !== null && gets < (had ?? Infinity)
          ? `, and its limit falls from ${had === null ? 'unlimited' : formatNumber(had)} to ${formatNumber(gets)}`
          : '';
      return {
        type: 'override_ends',
        text: `The special terms for ${meter.name} end${falls}.`,
        meterKey: meter.key,
      };
    });
  const features = catalog.features
    .filter(
      ({ key, archived }) =>
        !archived &&
        Object.hasOwn(before.overrides.features, key) &&
        !Object.hasOwn(after.overrides.features, key),
    )
    .map(({ name }) => ({ type: 'override_ends', text: `The special terms for ${name} end.` }));
  return [...meters, ...features];
};

/** Nothing is removed, but nothing more can be added. */
export const pastNewLimits: EffectRule = (facts) => {
  const { catalog, before, after } = facts;
  const past = (
    name: string,
    count: number,
    had: number | null,
    limit: number | null,
  ): Effect[] => {
    if (limit === null || count <= limit || limit >= (had ?? Infinity)) return [];
    const text = `${name}: ${formatNumber(count)} in use, and ${after.plan.name} allows ${formatNumber(limit)}. What is there stays, but no more can be added.`;
    return [{ type: 'past_limit', text, limit }];
  };
  const gauges = activeMeters(catalog).flatMap((meter) => {
    const { limit, policy } = allowanceFor(after, meter);
    if (meter.kind !== 'gauge' || policy !== 'hard_limit') return [];
    return past(meter.name, facts.levelOf(meter), allowanceFor(before, meter).limit, limit).map(
      (effect) => ({ ...effect, meterKey: meter.key }),
    );
  });
  return [
    ...gauges,
    ...past('API keys', facts.apiKeys, before.plan.maxApiKeys, after.plan.maxApiKeys),
    ...past(
      'Webhook endpoints',
      facts.webhookEndpoints,
      before.plan.maxWebhookEndpoints,
      after.plan.maxWebhookEndpoints,
    ),
  ];
};

export const usageOnTrial: EffectRule = ({ catalog, after, trialDays }) => {
  const text = trialDays > 0 && describeTrialUsage(catalog, after);
  return text ? [{ type: 'trial_usage', text }] : [];
};

/** Undefined when the plan bills no usage. */
export function describeTrialUsage(catalog: Catalog, terms: Terms): string | undefined {
  const allowances = activeMeters(catalog).map((meter) => allowanceFor(terms, meter));
  if (!allowances.some(({ policy, limit }) => policy === 'bill' && limit !== null))
    return undefined;
  const { spendLimitCents, trialSpendLimitCents } = operatorLimitsOf(terms);
  const mostCents = Math.min(spendLimitCents ?? Infinity, trialSpendLimitCents ?? Infinity);
  if (mostCents === 0)
    return 'During the trial, usage stops at the allowance, and none is charged.';
  const bound = mostCents === Infinity ? '' : `, up to ${formatCents(mostCents)}`;
  return `Usage past the allowance is charged during the trial too${bound}.`;
}

/** As they are once an upgrade's first part-period is over. */
export function wholeTerms(terms: Terms): Terms {
  return { ...terms, tenure: { ...terms.tenure, withheld: {} } };
}
