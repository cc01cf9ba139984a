import { z } from 'zod';
import type { MeterForecast } from '@/lib/domain/forecast/forecast';
import type { Projection } from '@/lib/domain/forecast/project-period';

const dailyRate = z
  .int()
  .describe(
    'What the forecast expects on each remaining day: current + rate × days is the projection.',
  );

const outlookSchema = z.object({
  days_remaining: z.int().describe('The nearest whole number, and at least 1.'),
  will_exceed_quota: z.boolean(),
  recommendation: z.string(),
});

function overageOf({ projected, reach }: MeterForecast): number {
  return reach === null ? 0 : Math.max(0, projected - reach);
}

function presentOutlook(forecast: MeterForecast): z.infer<typeof outlookSchema> {
  return {
    days_remaining: wholeDays(forecast),
    will_exceed_quota: overageOf(forecast) > 0,
    recommendation: forecast.recommendation,
  };
}

/** 1 less the range's half-width as a share of the projection: ±15% is 0.85. */
function confidenceOf({ low, high, projected, history }: Projection): number {
  if (history === 'none' || high === 0) return 0;
  const spread = (high - low) / 2 / Math.max(1, projected);
  return Number(Math.max(0, 1 - spread).toFixed(2));
}

export const tokenProjectionSchema = outlookSchema.extend({
  service_type: z.string(),
  current_usage: z.int(),
  projected_usage: z.int(),
  average_daily_usage: dailyRate,
  projection_confidence: z
    .number()
    .describe("1 less half the width of the forecast's 80% range, as a share of the projection."),
  estimated_overage: z.int().describe('Tokens past the allowance, which all services share.'),
});

export function presentTokenProjection(
  serviceType: string,
  { whole, part = whole }: { whole: MeterForecast; part?: Projection },
): z.infer<typeof tokenProjectionSchema> {
  return {
    service_type: serviceType,
    current_usage: part.used,
    projected_usage: part.projected,
    average_daily_usage: wholeRate(part),
    projection_confidence: confidenceOf(part),
    estimated_overage: overageOf(whole),
    ...presentOutlook(whole),
  };
}

export const requestProjectionSchema = outlookSchema.extend({
  current_requests: z.int(),
  projected_requests: z.int(),
  average_daily_requests: dailyRate,
});

export function presentRequestProjection(
  forecast: MeterForecast,
): z.infer<typeof requestProjectionSchema> {
  return {
    current_requests: forecast.used,
    projected_requests: forecast.projected,
    average_daily_requests: wholeRate(forecast),
    ...presentOutlook(forecast),
  };
}

/** This family's clients read the days as an integer. */
function wholeDays({ daysRemaining }: Projection): number {
  return Math.max(1, Math.round(daysRemaining));
}

function wholeRate(projection: Projection): number {
  return Math.round((projection.projected - projection.used) / wholeDays(projection));
}
