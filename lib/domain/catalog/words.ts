import type { MeterKind, Policy } from './types';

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
