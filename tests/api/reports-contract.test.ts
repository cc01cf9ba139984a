import { beforeAll, describe, expect, test } from 'vitest';
import { useApp } from '@/tests/support/app';
import { outcome } from '@/tests/support/http';
import { stripeOf } from '@/tests/support/stripe';
import { anyText, createCustomer, ok } from './support/customers';

const PERIOD = { start: '2024-08-01T00:00:00Z', end: '2024-08-31T23:59:59Z' };

const dayIn = (month, day) => `2024-${month}-${String(day).padStart(2, '0')}`;
const tokens = (operation, quantity, day) => ({
  meter: 'llm_tokens',
  operation,
  quantity,
  timestamp: `${day}T09:00:00Z`,
});

// Up to the 25th: 1,200,000 ÷ 1.12, 450,000 ÷ 0.95 and 225,000 ÷ 1.08. With the rest, 2,340,000.
const JULY = [
  ...Object.entries({
    chat: 1_071_429,
    semantic_analysis: 473_684,
    pdf_processing: 208_333,
  }).flatMap(([operation, total]) =>
    Array.from({ length: 25 }, (_, index) =>
      tokens(operation, Math.floor((total + index) / 25), dayIn('07', index + 1)),
    ),
  ),
  ...[27, 28, 29, 30, 31].map((day) =>
    tokens('chat', day < 31 ? 117_311 : 117_310, dayIn('07', day)),
  ),
];

// 72,000 + 85,000 + 145,000 + 55,000 + 22 × 69,000 = 1,875,000, split 64 : 24 : 12 each day.
const AUGUST_DAYS = Array.from({ length: 26 }, (_, index) => ({
  date: dayIn('08', index + 1),
  tokens: { 1: 72_000, 2: 85_000, 15: 145_000, 26: 55_000 }[index + 1] ?? 69_000,
}));
const AUGUST = AUGUST_DAYS.flatMap(({ date, tokens: total }) =>
  Object.entries({ chat: 64, semantic_analysis: 24, pdf_processing: 12 }).map(
    ([operation, share]) => tokens(operation, (total * share) / 100, date),
  ),
);

/** 67,890 requests in hours of at most 3,000, but for one of 4,567 at 14:00. */
function requests() {
  const parts = [
    { operation: '/machines', quantity: 4567 },
    { quantity: 1347, success: false },
  ];
  const rest = [
    ['/machines', 18_889],
    ['/tags', 18_765],
    ['/components', 12_345],
    [null, 11_977],
  ];
  for (const [operation, total] of rest) {
    for (let left = total; left > 0; left -= 3000) {
      parts.push({ operation, quantity: Math.min(left, 3000) });
    }
  }
  return parts.map((part, index) => ({
    meter: 'api_requests',
    timestamp: `${dayIn('08', (index % 25) + 1)}T${index === 0 ? 14 : 10}:30:00Z`,
    duration_ms: 145,
    ...part,
  }));
}

describe('the reports family under the industrial preset, on 26 August', () => {
  const app = useApp({ now: '2024-07-01T00:00:00Z', env: { HEADROOM_CATALOG: 'industrial' } });
  let org, finalized;
  const read = (path) => ok(org.key.get(`/api/v1/billing/${path}`));

  beforeAll(async () => {
    org = await createCustomer(app, { plan: 'professional' });
    await app.setClock('2024-07-31T23:00:00Z');
    await org.track(...JULY);
    await stripeOf(app).advanceTo('2024-08-01T00:00:01Z');
    finalized = await ok(org.key.post('/api/v1/billing/llm/finalize/2024/7'));
    await app.setClock('2024-08-26T14:30:00Z');
    await org.track(...AUGUST, ...requests());
  });

  test('finalize closes July, once, and refuses a month that is running', async () => {
    expect(finalized).toEqual({
      year: 2024,
      month: 7,
      status: 'finalized',
      total_tokens: 2_340_000,
      total_cost: 23.4,
      billed_cost: 0,
      finalized_at: '2024-08-01T00:00:01Z',
      invoice_id: null,
    });
    expect(await ok(org.key.post('/api/v1/billing/llm/finalize/2024/7'))).toEqual(finalized);
    expect((await read('llm/report/2024/7')).status).toBe('finalized');
    const running = await org.key.post('/api/v1/billing/llm/finalize/2024/8');
    expect(outcome(running)).toBe('409 PERIOD_OPEN');
  });

  test('the token overview', async () => {
    expect(await read('llm/overview')).toEqual({
      organization_id: org.id,
      billing_period: PERIOD,
      subscription_tier: 'professional',
      token_quota: { total: 2_500_000, used: 1_875_000, remaining: 625_000, percent_used: 75 },
      usage_by_service: { chat: 1_200_000, semantic_analysis: 450_000, pdf_processing: 225_000 },
      alerts: [{ type: 'quota_warning', threshold: 75, message: expect.stringContaining('75%') }],
      updated_at: '2024-08-26T14:30:00Z',
    });
  });

  test("the token projection is the forecast's, and its figures add up", async () => {
    const { projected, low, high } = await read('forecast?meter=llm_tokens');
    const projection = await read('llm/projection/all');
    expect(projection).toEqual({
      service_type: 'all',
      current_usage: 1_875_000,
      projected_usage: projected,
      // 5 days and 9.5 hours.
      days_remaining: 5,
      average_daily_usage: Math.round((projected - 1_875_000) / 5),
      projection_confidence: expect.closeTo(1 - (high - low) / 2 / projected, 2),
      will_exceed_quota: false,
      estimated_overage: 0,
      recommendation: anyText,
    });
    expect(projection.average_daily_usage / 69_000).toBeCloseTo(1, 0);
  });

  test("the services' projections add up to the whole", async () => {
    const types = ['chat', 'semantic', 'pdf_analysis'];
    const parts = await Promise.all(types.map((type) => read(`llm/projection/${type}`)));
    expect(parts.map((part) => [part.service_type, part.current_usage])).toEqual([
      ['chat', 1_200_000],
      ['semantic', 450_000],
      ['pdf_analysis', 225_000],
    ]);
    const total = parts.reduce((sum, part) => sum + part.projected_usage, 0);
    expect(total).toBe((await read('llm/projection/all')).projected_usage);
    const { body } = await org.key.get('/api/v1/billing/llm/projection/video');
    expect(body.error.message).toBe(
      'service_type: must be one of chat, semantic, pdf_analysis, all',
    );
  });

  test('the token report', async () => {
    expect(await read('llm/report/2024/8')).toEqual({
      year: 2024,
      month: 8,
      status: 'in_progress',
      total_tokens: 1_875_000,
      total_cost: 18.75,
      billed_cost: 0,
      usage_breakdown: [
        { service: 'chat', tokens: 1_200_000, cost: 12 },
        { service: 'semantic_analysis', tokens: 450_000, cost: 4.5 },
        { service: 'pdf_processing', tokens: 225_000, cost: 2.25 },
      ],
      daily_usage: AUGUST_DAYS,
      peak_usage_day: '2024-08-15',
      peak_usage_tokens: 145_000,
    });
  });

  test.each(['2024/0', '2024/13', '2024/8.5', '24/8', 'year/8'])(
    'there is no month %s',
    async (month) => {
      const response = await org.key.get(`/api/v1/billing/llm/report/${month}`);
      expect(outcome(response)).toBe('400 VALIDATION_FAILED');
    },
  );

  test('the usage summary', async () => {
    const rows = [
      ['Chat', 'chat', 1_200_000, 64, '+12%'],
      ['Semantic Analysis', 'semantic', 450_000, 24, '-5%'],
      ['PDF Processing', 'pdf_analysis', 225_000, 12, '+8%'],
    ];
    expect(await read('llm/usage-summary')).toEqual({
      period: 'current_month',
      services: rows.map(([name, service_type, tokens_used, percent_of_total, change]) => ({
        name,
        service_type,
        tokens_used,
        percent_of_total,
        trend: `${change} vs last month`,
      })),
    });
  });

  test('the request overview and report', async () => {
    expect(await read('api/overview')).toEqual({
      organization_id: org.id,
      billing_period: PERIOD,
      request_quota: { total: 100_000, used: 67_890, remaining: 32_110, percent_used: 67.9 },
      endpoints_breakdown: [
        { endpoint: '/machines', requests: 23_456 },
        { endpoint: '/tags', requests: 18_765 },
        { endpoint: '/components', requests: 12_345 },
      ],
      avg_response_time_ms: 145,
    });
    expect(await read('api/report/2024/8')).toEqual({
      year: 2024,
      month: 8,
      total_requests: 67_890,
      successful_requests: 66_543,
      failed_requests: 1347,
      success_rate: 98,
      avg_response_time_ms: 145,
      peak_hour: '14:00',
      peak_requests_per_hour: 4567,
    });
  });

  test('the request projection', async () => {
    const { projected } = await read('forecast?meter=api_requests');
    expect(await read('api/projection')).toEqual({
      current_requests: 67_890,
      projected_requests: projected,
      days_remaining: 5,
      average_daily_requests: Math.round((projected - 67_890) / 5),
      will_exceed_quota: false,
      recommendation: anyText,
    });
  });

  test('the quota status', async () => {
    await app.setClock('2024-08-26T14:30:28Z');
    const amounts = { api_requests: 45, machines: 18, storage_mb: 5120, users: 5 };
    await org.track(...Object.entries(amounts).map(([meter, quantity]) => ({ meter, quantity })));
    expect(await ok(org.key.get('/api/v1/subscription-policies/quota'))).toEqual({
      subscription_tier: 'professional',
      quota: {
        total_llm_tokens: 2_500_000,
        used_llm_tokens: 1_875_000,
        remaining_llm_tokens: 625_000,
        percent_used: 75,
      },
      rate_limits: { api_requests_per_minute: { limit: 100, current: 45, reset_in_seconds: 32 } },
      resource_usage: {
        machines: { used: 18, limit: 25 },
        storage_mb: { used: 5120, limit: 10_240 },
        users: { used: 5, limit: 10 },
      },
      can_upgrade: true,
      upgrade_url: '/dashboard/plan',
    });
  });

  test('an alert follows usage to 78.5%, and is critical at 100%', async () => {
    await org.track({ meter: 'llm_tokens', operation: 'chat', quantity: 87_500 });
    expect(await read('llm/alerts')).toEqual({
      alerts: [
        {
          id: anyText,
          type: 'quota_warning',
          severity: 'warning',
          threshold_percent: 75,
          current_percent: 78.5,
          message: expect.stringContaining('1,962,500 of 2,500,000'),
          action_url: '/dashboard/plan',
          created_at: '2024-08-26T14:30:00Z',
        },
      ],
      has_critical_alerts: false,
    });

    await org.track({ meter: 'llm_tokens', operation: 'chat', quantity: 537_500 });
    expect(await read('llm/alerts')).toMatchObject({
      alerts: [{ type: 'quota_exceeded', severity: 'critical', threshold_percent: 100 }],
      has_critical_alerts: true,
    });
    const projection = await read('llm/projection/all');
    expect(projection.will_exceed_quota).toBe(true);
    expect(projection.estimated_overage).toBe(projection.projected_usage - 2_500_000);
  });
});
