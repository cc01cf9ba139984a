import { randomUUID } from 'node:crypto';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { apportion } from '@/lib/domain/reports/apportion';
import { everyDay, recordUsage } from '@/tests/support/synthetic-usage';
import { appForTest, useApp } from '@/tests/support/app';
import { outcome } from '@/tests/support/http';

const API = '/api/v1/billing';
const read = async (org, path) => (await org.billing.get(`${API}/${path}`)).body;
const total = (rows, field) => rows.reduce((sum, row) => sum + row[field], 0);

describe('reports on 11 April', () => {
  const app = useApp({ now: '2026-04-11T00:00:00Z', worker: false });

  test('a month by operation, with its trend on the same days of the last, and its peaks', async () => {
    const org = await app.createOrganization({ plan: 'pro' });
    await recordUsage(app, org, 'fcu', [
      ...everyDay('2026-03-01', '2026-03-31', 10, 'matmul'),
      ...everyDay('2026-03-01', '2026-03-31', 50, 'add'),
      ...everyDay('2026-04-01', '2026-04-10', 12, 'matmul'),
      ['2026-04-07T14:10:00Z', 6, 'bootstrap'],
      ['2026-04-07T14:59:59Z', 6, 'bootstrap'],
    ]);
    const report = await read(org, 'reports/2026-04');
    // Matmul weighs 20 and bootstrap 50. March's first ten days hold 2,000 + 500.
    expect(report).toMatchObject({
      status: 'in_progress',
      units: 3000,
      quantity: 132,
      previous_units: 2500,
      trend_percent: 20,
      peak_day: { date: '2026-04-07', units: 840 },
      peak_hour: { starts_at: '2026-04-07T14:00:00Z', units: 600 },
      operations: [
        {
          operation: 'matmul',
          name: 'Matrix multiply',
          units: 2400,
          share_percent: 80,
          trend_percent: 20,
        },
        { operation: 'bootstrap', units: 600, share_percent: 20, trend_percent: null },
        { operation: 'add', units: 0, trend_percent: -100 },
      ],
    });
    expect([report.days.length, total(report.days, 'units')]).toEqual([11, 3000]);
    expect(await read(org, 'reports/2026-03')).toMatchObject({
      status: 'finalized',
      units: 31 * 250,
      charge_usd: 0,
    });
  });

  test('requests by API key, with their success rate and mean duration', async () => {
    const org = await app.createOrganization({ plan: 'pro' });
    const request = (fields) => ({
      id: randomUUID(),
      meter: 'api_requests',
      operation: '__proto__',
      ...fields,
    });
    await org.ingest.post(
      `${API}/events`,
      request({ quantity: 5, success: true, duration_ms: 100 }),
    );
    await org.ingest.post(`${API}/events`, request({ success: false, duration_ms: 301 }));
    await org.track('api_requests', 2);
    expect(await read(org, 'reports/2026-04?meter=api_requests')).toMatchObject({
      success_percent: 87.5,
      mean_duration_ms: 200.5,
      operations: [
        { operation: '__proto__', success_percent: 83.3 },
        { operation: null, mean_duration_ms: null },
      ],
      api_keys: [
        { name: 'ingest', units: 6, share_percent: 75 },
        { id: null, units: 2 },
      ],
    });
  });

  test("history has 24 months with the empty ones, and nothing of another organization's", async () => {
    const [org, other] = [
      await app.createOrganization({ plan: 'payg' }),
      await app.createOrganization(),
    ];
    await recordUsage(app, org, 'fcu', [
      ['2024-04-30', 1],
      ['2024-05-01', 2],
      ['2026-04-02', 1_000_000],
    ]);
    const { history } = await read(org, 'history');
    expect(history).toHaveLength(24);
    expect([history[0], history[1], history[23]]).toMatchObject([
      { month: '2026-04', units: 1_000_000, charge_usd: 2 },
      { month: '2026-03', units: 0 },
      { month: '2024-05', units: 2 },
    ]);
    expect(total((await read(other, 'history')).history, 'units')).toBe(0);
    expect(await read(other, 'reports/2026-04')).toMatchObject({
      units: 0,
      peak_day: null,
      peak_hour: null,
    });
  });

  test("a usage line's operations and days add up to it, though each is a fraction of a cent", async () => {
    const org = await app.createOrganization({ plan: 'starter' });
    // 500K tokens are included. Past them: $0.009, $0.008 and $0.007, which is $0.02 on the bill.
    await recordUsage(app, org, 'llm_tokens', [
      ['2026-04-01', 500_900, 'chat'],
      ['2026-04-02', 800, 'pdf_processing'],
      ['2026-04-03', 700, 'semantic_analysis'],
    ]);
    const line = await read(org, 'reports/2026-04/charges?meter=llm_tokens');
    expect(line).toMatchObject({ amount_cents: 2, billed_units: 2400, charge_usd: 0.024 });
    for (const parts of [line.operations, line.days]) {
      expect(parts.map(({ amount_cents }) => amount_cents)).toEqual([1, 1, 0]);
      expect([total(parts, 'units'), total(parts, 'billed_units')]).toEqual([502_400, 2400]);
    }
  });

  test.each([
    'reports/2026-13',
    'reports/2026-04?meter=nothing',
    'history?months=25',
    'history?months=x',
    'alerts?month=April',
  ])('%s is refused', async (path) => {
    const org = await app.createOrganization();
    expect(outcome(await org.viewer.get(`${API}/${path}`))).toBe('400 VALIDATION_FAILED');
  });
});

test('DST: usage on either side of UTC midnight falls in its own month, whenever the organization began', async () => {
  const app = await appForTest({ now: '2026-03-01T12:00:00Z', worker: false });
  const organizations = [await app.createOrganization()];
  await app.setClock('2026-03-15T12:00:00Z');
  organizations.push(await app.createOrganization());
  for (const [time, units] of [
    ['2026-03-31T23:30:00Z', 5],
    ['2026-04-01T00:30:00Z', 7],
  ]) {
    await app.setClock(time);
    for (const org of organizations)
      for (const meter of ['fcu', 'storage_mb']) await org.track(meter, units);
  }
  for (const org of organizations) {
    expect(await read(org, 'reports/2026-03')).toMatchObject({
      status: 'ended',
      units: 5,
      peak_day: { date: '2026-03-31' },
    });
    expect(await read(org, 'reports/2026-04')).toMatchObject({
      units: 7,
      days: [{ date: '2026-04-01', units: 7 }],
    });
    const levels = await read(org, 'history?meter=storage_mb&months=3');
    expect(levels.history.map(({ units }) => units)).toEqual([12, 5, 0]);
  }
});

test('shared-out cents add up to the whole, and each is within a cent of its share', () => {
  const weights = fc
    .array(fc.bigInt(0n, 10n ** 17n), { minLength: 1 })
    .filter((all) => all.some(Boolean));
  fc.assert(
    fc.property(fc.nat(), weights, (cents, all) => {
      const parts = apportion(cents, all);
      const whole = all.reduce((sum, weight) => sum + weight);
      expect(parts.reduce((sum, part) => sum + part)).toBe(cents);
      for (const [index, part] of parts.entries()) {
        expect([0n, 1n]).toContain(BigInt(part) - (BigInt(cents) * all[index]) / whole);
      }
    }),
  );
});
