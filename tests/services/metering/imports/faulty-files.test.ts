import { describe, expect, it } from 'vitest';
import { useApp } from '@/tests/support/app';
import { outcome } from '@/tests/support/http';
import { importer, lines, upload } from './support';

// It is 10 April 2026, so March is closed.
const app = useApp({ worker: false });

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
    ['Total,,,,1', 'id', 'row of totals'],
    ['b,2026-04-02,typo,,1', 'meter', 'there is no meter "typo"'],
    ['b,2026-04-02,fcu,typo,1', 'operation', 'has no operation "typo"'],
    ['b\0,2026-04-02,fcu,,1', 'id', 'NUL'],
    [`${'b'.repeat(201)},2026-04-02,fcu,,1`, 'id', 'at most 200'],
    ['"b,2026-04-02,fcu,,1', undefined, 'not closed'],
  ])('stores nothing: %j', async (row, column, cause) => {
    const { send, stored } = await importer(app);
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
    const { org, send, stored } = await importer(app);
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
    [
      'team,quantity\nred,5\nblue,6\nTotal,11',
      {},
      'Line 4, column "team": this looks like a row of',
    ],
    ['meter,id,quantity\nllm_tokens,a,5\nllm_tokens,Sum:,5', {}, 'row of totals'],
    ['timestamp,quantity\n2026-04-01,5\n,5', {}, 'Line 3, column "timestamp": is empty'],
    ['timestamp\n13/03/2026\n03/14/2026\n03/04/2026', {}, 'Line 4'],
    ['timestamp\n13/03/2026', { date_order: 'mdy' }, 'cannot be read with date_order=mdy'],
    ['quantity\n5', { histroy: true }, 'histroy'],
    ['quantity\n5', { encoding: 'klingon' }, 'encoding: must name'],
  ])('names the cause of %j with %j', async (file, options, cause) => {
    const { send, stored } = await importer(app);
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
    ['kind,quantity\ntotal,5\ntotal,5', {}, '2026-04-10', 5],
    ['kind,quantity\nmean,5\nsum,6', {}, '2026-04-10', 5],
  ])('is settled by its other rows or an option: %j %j', async (file, options, day, quantity) => {
    const { send, stored } = await importer(app);
    await send(file, { ...options, history: file.startsWith('timestamp') });
    expect((await stored())[0]).toEqual([expect.stringContaining(day), quantity]);
  });
});
