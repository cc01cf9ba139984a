import { formatNumber } from '@/lib/domain/format';
import type { Meter, MeterKind, Plan, Policy } from './types';

export const POLICY_NAMES: Record<Policy, string> = {
  hard_limit: 'Refuse',
  warn: 'Allow and warn',
  bill: 'Allow and bill',
};

export const METER_KIND_NAMES: Record<MeterKind, string> = {
  monthly: 'Monthly counter',
  daily: 'Daily counter',
  gauge: 'Gauge',
};

export const USAGE_PERIOD_NAMES: Record<Plan['usagePeriod'], string> = {
  calendar: 'Calendar month',
  subscription: 'From the day of subscribing',
};

export const ALLOWANCE_CHANGE_NAMES: Record<Plan['allowanceChange'], string> = {
  prorated: 'Prorated by the days left',
  whole: 'Whole at once',
};

/** What a meter's limit counts: "tokens a month". */
export function limitUnit({ unit, kind }: Meter): string {
  return `${unit} ${{ monthly: 'a month', daily: 'a day', gauge: 'at a time' }[kind]}`;
}

export function limitText(limit: number | null): string {
  return limit === null ? 'Unlimited' : formatNumber(limit);
}

export const FEATURE_KIND_NAMES = { boolean: 'On or off', number: 'A number' };
