import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import os from 'node:os';
import path from 'node:path';
import iconv from 'iconv-lite';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { ensureOrganization } from '@/lib/services/organizations/ensure-organization';
import { useApp } from '@/tests/support/app';
import { outcome, SERVICE_KEY } from '@/tests/support/http';
import { counts, IMPORTS, ledger, lines, upload } from './support';

// It is 10 April 2026, so March is closed.
const app = useApp({ worker: false });

async function importer(plan = 'pro') {
  const org = await app.createOrganization({ plan });
  const send = (file, options?, route?, headers?) => {
    const all = { organization_id: org.id, meter: 'llm_tokens', ...options };
    const given = Object.entries(all).filter(([, value]) => value !== undefined);
    return upload(app.service, file, given, route, headers);
  };
  const stored = async () =>
    (await ledger(app, org)).map((e) => [e.occurredAt.toISOString(), Number(e.quantity)]);
  return { org, send, stored };
}

describe('importing', () => {
  it('reads the columns in any order and case, for several organizations', async () => {
    const [a, b] = [await app.createOrganization(), await app.createOrganization()];
    const file = lines(
      'Quantity,ORGANIZATION_ID,Note,Operation,meter,TimeStamp,ID',
      `5,${a.id},x,Chat,LLM_Tokens,2026-04-02T10:00:00+02:00,e1`,
      `7,${b.id},y,,llm_tokens,2026-04-03 09:30,e1`,
    );
    const { body } = await upload(app.service, file);
    expect(body).toMatchObject({ accepted: 2, errors: [], file: { ignored_columns: ['Note'] } });
    expect(await ledger(app, a)).toMatchObject([
      { id: 'e1', operation: 'chat', quantity: 5n, occurredAt: new Date('2026-04-02T08:00Z') },
    ]);
    expect(await ledger(app, b)).toMatchObject([{ occurredAt: new Date('2026-04-03T09:30Z') }]);
  });

  it('sums quantity columns, whether listed with commas or one by one', async () => {
    const { org, send, stored } = await importer();
    const file = lines('When,In,Out', '2026-04-02 18:15:46.6809900,374,44', '2026-04-03,0,9');
    await send(file, { timestamp_column: 'when', quantity_column: 'In,Out' });
    expect(await stored()).toEqual([
      ['2026-04-02T18:15:46.680Z', 418],
      ['2026-04-03T00:00:00.000Z', 9],
    ]);
    const query = `organization_id=${org.id}&meter=llm_tokens&timestamp_column=When&quantity_column=In&quantity_column=Out`;
    expect(counts(await upload(app.service, file, query))).toEqual([0, 2, 0]);
  });

  it('counts identical rows, and tells a file it has seen from one it has not', async () => {
    const { org, send } = await importer();
    const rows = ['2026-04-02,1200', '2026-04-02,1200', '2026-04-03,5'];
    expect(counts(await send(lines('timestamp,quantity', ...rows)))).toEqual([3, 0, 0]);

    const resaved = 'Quantity;Timestamp\r\n1.200;02.04.2026\r\n1.200;02.04.2026\r\n5;03.04.2026';
    expect(counts(await send(iconv.encode(resaved, 'utf-16')))).toEqual([0, 3, 0]);
    const sorted = await send(lines('timestamp,quantity', ...rows.toReversed()));
    expect(sorted.body.accepted).toBe(0);
    expect(sorted.body.errors[0].message).toMatch(/imported before, in another order/);

    expect(counts(await send(lines('timestamp,quantity', rows[0])))).toEqual([1, 0, 0]);
    expect((await org.meter('llm_tokens')).used).toBe(3 * 1200 + 5);
  });

  // Ids are stored for good: if this changes, every file imported so far can count again.
  it('keeps the form of derived ids', async () => {
    await ensureOrganization(app.ctx, 'fixed', 'Synthetic');
    const file = lines('organization_id,meter,timestamp', 'fixed,fcu,2026-04-02');
    await upload(app.service, file);
    // The start of the SHA-256 of ["fixed","","fcu","",1,1775088000000].
    expect(await ledger(app, { id: 'fixed' })).toMatchObject([
      { id: 'imp_3c348540a414031417e57efc_1' },
    ]);
  });

  it('dates rows with no time now, past the rate limit, and once', async () => {
    const { send, stored } = await importer('free');
    const file = (day) => lines('quantity,batch', ...Array(30).fill(`1,${day}`));
    const options = { meter: 'api_requests' };
    expect(counts(await send(file('mon'), options))).toEqual([30, 0, 0]);
    expect(counts(await send(file('mon'), options))).toEqual([0, 30, 0]);
    expect(counts(await send(file('tue'), options))).toEqual([30, 0, 0]);
    expect((await stored())[0]).toEqual(['2026-04-10T12:00:00.000Z', 1]);
  });

  it('bills open months, and keeps closed ones only as unbilled history', async () => {
    const { org, send } = await importer('payg');
    const file = lines('timestamp,quantity', '2023-11-16,9000000', '2026-04-01,100000');
    const refusing = await send(file);
    expect(refusing.body.errors).toMatchObject([{ line: 2, code: 'PERIOD_FINALIZED' }]);
    expect(refusing.body.errors[0].message).toContain('history=true');

    expect(counts(await send(file, { history: true }))).toEqual([1, 1, 0]);
    expect(await ledger(app, org)).toMatchObject([
      { mode: 'history', units: 9_000_000n, chargeNanos: 0n },
      { mode: 'live', chargeNanos: 1_000_000_000n },
    ]);
  });

  it('meters in file order up to the cap, and adds the rest once it is raised', async () => {
    const { org, send } = await importer('payg');
    const cap = (usd) =>
      org.billing.post('/api/v1/billing/budget', { monthly_cap_usd: usd, hard_cap: true });
    await cap(12.01);
    // 1,500 rows of one cent, of which the 1,201st costs two.
    const rows = Array.from({ length: 1500 }, (_, index) => (index === 1200 ? 2000 : 1000));
    const file = lines('quantity', ...rows);
    const { body } = await send(file);
    expect(body).toMatchObject({ accepted: 1201, refused_by_code: { BUDGET_HARD_CAP_HIT: 299 } });
    expect(body.errors).toHaveLength(100);
    expect(body.errors.slice(0, 2).map(({ line }) => line)).toEqual([1202, 1204]);

    await cap(100);
    expect(counts(await send(file))).toEqual([299, 1201, 0]);
    expect((await org.meter('llm_tokens')).charge_usd).toBe(15.01);
  });

  it('counts a file once when it is imported twice at the same time', async () => {
    const { org, send } = await importer();
    const file = lines('quantity', ...Array(1500).fill(2));
    const both = await Promise.all([send(file), send(file)]);
    expect(both[0].body.accepted + both[1].body.accepted).toBe(1500);
    expect((await org.meter('llm_tokens')).used).toBe(3000);
  });

  it('is in the audit log, which a preview is not', async () => {
    const { org, send, stored } = await importer();
    const file = lines('timestamp,quantity', '2026-03-31,4', '2026-04-01,5', '2026-04-02,6');
    const { body } = await send(file, { history: true }, `${IMPORTS}/preview`);
    expect(body.totals).toEqual([
      { month: '2026-03', meter: 'llm_tokens', rows: 1, quantity: 4, treatment: 'history' },
      { month: '2026-04', meter: 'llm_tokens', rows: 2, quantity: 11, treatment: 'metered' },
    ]);
    expect(await stored()).toEqual([]);

    await send(file);
    const entries = await app.ctx.db.auditEntry.findMany({
      where: { organizationId: org.id, action: { startsWith: 'import' } },
      orderBy: { id: 'asc' },
    });
    expect(entries).toMatchObject([
      { action: 'import.started', actorType: 'service', after: { rows: 3 } },
      { action: 'import.finished', after: { accepted: 2, duplicate: 0, refused: 1 } },
    ]);
  });

  it('streams progress, then the result or the error', async () => {
    const stream = async (file) => {
      const response = await fetch(`${app.url}${IMPORTS}?meter=fcu&organization_id=${id}`, {
        method: 'POST',
        headers: { authorization: `Bearer ${SERVICE_KEY}`, accept: 'application/x-ndjson' },
        body: file,
      });
      return (await response.text()).trim().split('\n').map(JSON.parse);
    };
    const { id } = await app.createOrganization();
    const steps = await stream(lines('quantity', ...Array(2000).fill(1)));
    expect(steps).toContainEqual({ progress: { phase: 'storing', rows: 1000, share: 0.5 } });
    expect(steps.at(-1).result.accepted).toBe(2000);
    expect((await stream('quantity\nx')).at(-1).error.code).toBe('IMPORT_INVALID');
  });
});

describe('a file with a fault', () => {
  it.each([
    ['b,2026-04-02,fcu,,1.5', 'quantity', '"1.5" is not a whole number'],
    ['b,2026-04-02,fcu,,', 'quantity', 'is empty'],
    ['b,2026-04-02,fcu,,-1', 'quantity', 'must not be negative'],
    ['b,2026-04-02,fcu,,1000000000001', 'quantity', 'more than 1,000,000,000,000'],
    ['b,2026-04-02,fcu,,1.000', 'quantity', 'decimal_mark=point for 1, or decimal_mark=comma'],
    ['b,2026-04-02,fcu,,1.23457E+11', 'quantity', 'rounded by a spreadsheet'],
    ['b,2026-04-02,fcu,,1,234', '6', 'has 6 values, and the header 5'],
    ['b,2026-02-30,fcu,,1', 'timestamp', 'not a real date'],
    ['b,2026-04-11,fcu,,1', 'timestamp', 'at most 5 minutes ahead'],
    ['b,1969-12-31,fcu,,1', 'timestamp', '1970 to 2999'],
    ['b,03/04/2026,fcu,,1', 'timestamp', 'date_order=dmy for Apr 3, 2026, or date_order=mdy'],
    ['b,2026-04-02,typo,,1', 'meter', 'there is no meter "typo"'],
    ['b,2026-04-02,fcu,typo,1', 'operation', 'has no operation "typo"'],
    ['b\0,2026-04-02,fcu,,1', 'id', 'NUL'],
    [`${'b'.repeat(201)},2026-04-02,fcu,,1`, 'id', 'at most 200'],
    ['"b,2026-04-02,fcu,,1', undefined, 'not closed'],
  ])('stores nothing: %j', async (row, column, cause) => {
    const { send, stored } = await importer();
    const file = lines(
      'id,timestamp,meter,operation,quantity',
      '"a\na",2026-04-01,fcu,,1',
      '',
      row,
    );
    const response = await send(file, { meter: undefined });
    expect(outcome(response)).toBe('400 IMPORT_INVALID');
    expect(response.body.error.message).toContain(cause);
    const [fault] = response.body.error.details.errors;
    expect([fault.line, fault.column]).toEqual([5, column]);
    expect(await stored()).toEqual([]);
  });

  it('names every missing column at once', async () => {
    const { body } = await upload(app.service, 'date,tokens,id\n2026-04-01,5,a');
    expect(body.error.details.errors.map(({ option }) => option)).toEqual([
      'organization_column',
      'meter_column',
      'quantity_column',
      'timestamp_column',
    ]);
  });

  it('stores nothing when an unknown organization comes after thousands of good rows', async () => {
    const { org, send, stored } = await importer();
    const file = lines(
      'organization_id',
      ...Array(5000).fill(org.id),
      ...Array(150).fill('nobody'),
    );
    const { error } = (await send(file, { organization_id: undefined })).body;
    expect(error.message).toBe(
      'Line 5002, column "organization_id": there is no organization "nobody".',
    );
    expect(error.details.errors).toHaveLength(100);
    expect(await stored()).toEqual([]);
  });

  it.each([
    ['', {}, 'The file is empty'],
    ['a,1\nb,2', {}, 'is not a header'],
    ['date,tokens\n2026-04-01,5', {}, 'own columns with quantity_column'],
    ['PK\x03\x04....', {}, 'workbook'],
    ['timestamp,tokens\n2026-04-01,5', {}, 'Name one with quantity_column'],
    ['date,quantity\n2026-04-01,5', {}, 'timestamp_column=date'],
    ['quantity\n5', { history: true }, 'history needs dates'],
    ['quantity\n5', { meter: undefined }, 'no column is named meter'],
    ['quantity\n5', { meter: 'typo' }, 'meter: there is no meter "typo"'],
    ['quantity\n5', { quantity_column: 'tokens' }, 'names "tokens", which is no column'],
    ['in,out\n5,6\n7', { quantity_column: 'in,out' }, 'Line 3, column "out": is empty'],
    ['quantity,Quantity\n5,6', {}, '2 columns are named "quantity"'],
    ['meter,quantity\nfcu,5', {}, 'ignore_columns=meter'],
    ['id,timestamp,quantity\na,2026-04-01,5\nTotal,,5', {}, 'row of totals'],
    ['timestamp,quantity\n2026-04-01,5\n,5', {}, 'Line 3, column "timestamp": is empty'],
    ['timestamp\n13/03/2026\n03/14/2026\n03/04/2026', {}, 'Line 4'],
    ['timestamp\n13/03/2026', { date_order: 'mdy' }, 'cannot be read with date_order=mdy'],
    ['quantity\n5', { histroy: true }, 'histroy'],
    ['quantity\n5', { encoding: 'klingon' }, 'encoding: must name'],
  ])('names the cause of %j with %j', async (file, options, cause) => {
    const { send, stored } = await importer();
    const response = await send(file, options);
    expect([response.status, response.body.error.message]).toEqual([
      400,
      expect.stringContaining(cause),
    ]);
    expect(await stored()).toEqual([]);
  });

  it.each([
    ['timestamp\n03/04/2026', { date_order: 'mdy' }, '2026-03-04', 1],
    ['timestamp\n03/04/2026', { date_order: 'dmy' }, '2026-04-03', 1],
    ['timestamp\n03/04/2026\n03/25/2026', {}, '2026-03-04', 1],
    ['timestamp\n03.04.2026\n03.25.2026', {}, '2026-03-04', 1],
    ['quantity\n1.000', { decimal_mark: 'comma' }, '2026-04-10', 1000],
    ['quantity\n1.000\n2.0', {}, '2026-04-10', 1],
    ['quantity\n1.000\n2.000.000', {}, '2026-04-10', 1000],
    ['meter,quantity\nother,4', { ignore_columns: 'meter' }, '2026-04-10', 4],
  ])('is settled by its other rows or an option: %j %j', async (file, options, day, quantity) => {
    const { send, stored } = await importer();
    await send(file, { ...options, history: file.startsWith('timestamp') });
    expect((await stored())[0]).toEqual([expect.stringContaining(day), quantity]);
  });
});

describe('the upload', () => {
  const start = (headers) =>
    http.request(`${app.url}${IMPORTS}`, {
      method: 'POST',
      headers: { authorization: `Bearer ${SERVICE_KEY}`, ...headers },
    });

  it("is refused to an organization's own admin", async () => {
    const org = await app.createOrganization();
    for (const client of [org.admin, org.account_admin]) {
      for (const route of [IMPORTS, `${IMPORTS}/preview`]) {
        const options = { organization_id: org.id, meter: 'fcu' };
        expect(outcome(await upload(client, 'quantity\n1', options, route))).toBe('403 FORBIDDEN');
      }
    }
  });

  it('is refused above 500 MB before its body is sent', async () => {
    const request = start({ 'content-length': 500_000_001 }).on('error', () => {});
    request.flushHeaders();
    const [response] = await once(request, 'response');
    request.destroy();
    expect(response.statusCode).toBe(413);
  });

  it('leaves no file behind, whether it succeeds, fails or is cut off', async () => {
    const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'headroom-spool-'));
    vi.stubEnv('TMPDIR', folder);
    onTestFinished(() => {
      vi.unstubAllEnvs();
      fs.rmSync(folder, { recursive: true });
    });
    const watcher = fs.watch(folder);
    const request = start({ 'content-length': 1000 }).on('error', () => {});
    request.write('quantity\n1\n');
    await once(watcher, 'change');
    watcher.close();
    request.destroy();

    const { send, stored } = await importer();
    await send('quantity\n2');
    await send('quantity\nx');
    await expect.poll(() => fs.readdirSync(folder)).toEqual([]);
    expect(await stored()).toHaveLength(1);
  });
});
