import { describe, expect, it } from 'vitest';
import { ownApp, subscriber } from '@/tests/services/billing/support';
import { editItem } from '@/tests/support/admin';
import { useApp } from '@/tests/support/app';
import { expectSoundBooks } from '@/tests/support/books';
import { outcome } from '@/tests/support/http';
import { counts, importer, IMPORTS, ledger, lines, upload } from './support';

// It is 10 April 2026, so March is closed. Tokens cost $10 a million, past 2.5M on Pro.
const app = useApp({ worker: false });

const PREVIEW = `${IMPORTS}/preview`;
const dated = (...rows) => lines('timestamp,quantity', ...rows);

describe('an import that bills nothing', () => {
  it('keeps rows of the open period too, and leaves the allowance whole', async () => {
    const { org, send } = await importer(app);
    const file = dated('2026-03-05,9000000', '2026-04-02,4000000');
    const { body } = await send(file, { unbilled: true });
    expect(body).toMatchObject({ accepted: 2, charge: '0' });
    expect((await ledger(app, org)).map(({ mode }) => mode)).toEqual(['history', 'history']);
    expect(await org.meter('llm_tokens')).toMatchObject({ remaining: 2_500_000, charge_usd: 0 });

    // Sent again to be billed, they are the same rows.
    expect(counts(await send(file, { history: true }))).toEqual([0, 2, 0]);
    expect((await org.track('llm_tokens', 2_600_000)).body.charge).toBe('1');
  });

  it('is still unbilled when its export is imported elsewhere', async () => {
    const [from, to] = [await importer(app, 'payg'), await importer(app, 'payg')];
    await from.send(dated('2026-04-02,4000000'), { unbilled: true });
    const exported = await from.org.viewer.get('/api/v1/billing/export');
    const { body } = await to.send(exported.body, { ignore_columns: 'organization_id' });
    expect(body).toMatchObject({ accepted: 1, charge: '0' });
  });
});

describe('a preview', () => {
  it('states what history=true would charge for the open period', async () => {
    const { org, send, stored } = await importer(app);
    await org.track('llm_tokens', 2_000_000);
    const file = dated('2026-03-31,9000000', '2026-04-01,400000', '2026-04-02,350001');
    const { body } = await send(file, { history: true }, PREVIEW);
    // 2,750,001 tokens, of which 250,001 are past the allowance.
    expect(body.expected).toMatchObject({ accepted: 3, charge: '2.50001' });
    expect(body.totals).toMatchObject([
      { month: '2026-03', treatment: 'history', accepted: 1, charge: '0' },
      { month: '2026-04', treatment: 'metered', accepted: 2, charge: '2.50001' },
    ]);
    expect((await send(file, { unbilled: true }, PREVIEW)).body.expected.charge).toBe('0');
    expect(await stored()).toHaveLength(1);
    expect((await send(file, { history: true })).body.charge).toBe('2.50001');
  });

  it('foresees duplicates and the cap, across batches', async () => {
    const { org, send } = await importer(app, 'payg');
    await org.billing.post('/api/v1/billing/budget', { monthly_cap_usd: 12, hard_cap: true });
    // Rows of one cent. 100 are stored, one comes twice, and the cap takes 1,200 in all.
    const rows = Array.from({ length: 1500 }, (_, n) => `e${n},2026-04-0${(n % 9) + 1},1000`);
    const file = (some) => lines('id,timestamp,quantity', ...some);
    await send(file(rows.slice(0, 100)));
    const whole = file([...rows, rows[500]]);
    const expected = { accepted: 1100, duplicate: 101, refused: 300, charge: '11' };
    expect((await send(whole, {}, PREVIEW)).body.expected).toMatchObject(expected);
    expect((await send(whole)).body).toMatchObject(expected);
  });

  it("goes by the organization's own periods, not by the calendar", async () => {
    const { app: own, stripe } = await ownApp({ now: '2026-02-20T00:00:00Z' });
    await editItem(own, 'plans/pro', { usage_period: 'subscription' });
    const org = await subscriber(own, 'pro');
    await stripe.advanceTo('2026-04-10T00:00:00Z');
    // The period from 20 March is open, and the one before it closed.
    const file = dated('2026-03-19,9000000', '2026-03-25,2000000', '2026-04-05,1000000');
    const options = { organization_id: org.id, meter: 'llm_tokens', history: true };
    expect((await upload(own.service, file, options, PREVIEW)).body.totals).toMatchObject([
      { month: '2026-03', treatment: 'history', charge: '0' },
      { month: '2026-03', treatment: 'metered', charge: '0' },
      { month: '2026-04', treatment: 'metered', charge: '5' },
    ]);
    const { import_id, charge } = (await upload(own.service, file, options)).body;
    expect(charge).toBe('5');
    const detail = await own.service.get(`/api/v1/admin/organizations/${org.id}`);
    expect(detail.body.unfinalized_months).toEqual([]);
    const undone = await own.service.post('/api/v1/billing/voids', {
      filter: { import_id },
      reason: 'Wrong',
    });
    expect(undone.body).toMatchObject({ events: 3, credited: '5' });
    await expectSoundBooks(own);
  });

  it('gives the gauge as the reason, not the month', async () => {
    const { send } = await importer(app);
    const { body } = await send(
      dated('2026-01-05,2'),
      { meter: 'projects', history: true },
      PREVIEW,
    );
    expect(body.totals).toMatchObject([{ treatment: 'refused' }]);
    expect(body.expected.errors[0].message).toContain('projects is a gauge');
  });
});

describe('undoing an import', () => {
  const undo = (import_id, more?) =>
    app.service.post('/api/v1/billing/voids', { filter: { import_id }, reason: 'Wrong', ...more });
  const undoneAt = async (id) =>
    (await app.service.get(IMPORTS)).body.imports.find(({ import_id }) => import_id === id)
      .undone_at;

  it('voids its own rows in each organization, dated or not, and no others', async () => {
    const [a, b] = [await importer(app, 'payg'), await importer(app, 'payg')];
    await a.send(dated('2026-04-01,100000'));
    await a.org.track('llm_tokens', 50_000);
    const file = lines(
      'organization_id,meter,timestamp,quantity',
      `${a.org.id},llm_tokens,2026-04-01,100000`,
      `${a.org.id},llm_tokens,2026-04-02,200000`,
      `${b.org.id},llm_tokens,2026-03-02,700000`,
      `${b.org.id},llm_tokens,,300000`,
    );
    const { body } = await upload(app.service, file);
    expect(body).toMatchObject({ accepted: 2, duplicate: 1, refused: 1, charge: '5' });
    const id = body.import_id;

    const whole = { events: 2, units: 500_000, credited: '5' };
    expect((await undo(id, { dry_run: true })).body).toEqual(whole);
    expect((await undo(id, { organization_id: b.org.id })).body.credited).toBe('3');
    expect(await undoneAt(id)).toBeNull();
    expect((await undo(id)).body.credited).toBe('2');
    expect(await undoneAt(id)).toBe('2026-04-10T12:00:00.000Z');
    expect(await a.org.meter('llm_tokens')).toMatchObject({ used: 150_000, charge_usd: 1.5 });
    expect(outcome(await undo('import_unknown'))).toBe('404 NOT_FOUND');
  });

  it('lets the same rows in again only under another source', async () => {
    const { org, send } = await importer(app, 'payg');
    const file = dated('2026-03-01,5', '2026-04-01,100000');
    const { import_id } = (await send(file, { history: true })).body;
    expect((await undo(import_id)).body).toMatchObject({ events: 2, credited: '1' });
    expect((await send(file, { unbilled: true })).body).toMatchObject({ accepted: 0, voided: 2 });
    expect(counts(await send(file, { unbilled: true, source: 'second try' }))).toEqual([2, 0, 0]);
    expect((await org.meter('llm_tokens')).charge_usd).toBe(0);
    await expectSoundBooks(app);
  });
});
