import { expect, it } from 'vitest';
import { withControls } from '@/components/import/controls';
import { withFlags } from '@/lib/cli/file-faults';
import { scaleSum } from '@/lib/domain/import/scale';
import { useApp } from '@/tests/support/app';
import { counts, importer, IMPORTS, ledger, lines, upload } from './support';

const app = useApp({ worker: false });

const CLOUD_BILL = lines(
  'timestamp,quantity,Unit,ServiceName',
  '2026-04-01,1.1,Hours,Compute',
  '2026-04-02,0.000277778,Hours,Database',
  '2026-04-03,NULL,Hours,Compute',
  '2026-04-04,12.5,GB,Storage',
  '2026-04-05,,,Tax',
);

it.each([
  [[1.1], '3600', undefined, 3960],
  [[1.1], '3600', 'up', 3960],
  [[0.1, 0.2], '10', 'up', 3],
  [[1.5e-7], '10000000', 'down', 1],
  [[120], '1/60', undefined, 2],
  [[2500], '0.001', undefined, undefined],
  [[2500], '0.001', 'nearest', 3],
  [[2499], '0.001', 'nearest', 2],
  [[2001], '0.001', 'up', 3],
  [[-2.5], undefined, 'up', -3],
  [[-0.4], undefined, 'nearest', 0],
])('%j times %s, rounded %s, is %s', (values, scale, rounding, expected) => {
  expect(scaleSum(values, scale, rounding)).toBe(expected);
});

it('leads from refusal to refusal until the hours of a cloud bill are stored as seconds', async () => {
  const { send, stored } = await importer(app);
  const asksFor = async (options) =>
    (await send(CLOUD_BILL, options)).body.error.details.errors.map(({ option }) => option);
  const hours = { filter: 'Unit=Hours' };
  expect(await asksFor(hours)).toEqual(['quantity_scale', 'quantity_scale', 'blank_quantity']);
  const seconds = { ...hours, quantity_scale: 3600, blank_quantity: 'skip' };
  expect(await asksFor(seconds)).toEqual(['rounding']);

  const { body } = await send(CLOUD_BILL, { ...seconds, rounding: 'nearest' });
  expect(body).toMatchObject({ accepted: 2, refused: 0, skipped: 3 });
  expect((await stored()).map(([, quantity]) => quantity)).toEqual([3960, 1]);
});

it('points out several units or products on one meter', async () => {
  const { send } = await importer(app);
  const options = { rounding: 'up', blank_quantity: 'skip' };
  const { body } = await send(CLOUD_BILL, options, `${IMPORTS}/preview`);
  expect(body.file.mixed_columns).toEqual([
    { column: 'Unit', values: ['Hours', 'GB'] },
    { column: 'ServiceName', values: ['Compute', 'Database', 'Storage'] },
  ]);
});

it.each([
  [
    ['ServiceName=Compute', 'service name = Storage'],
    [2, 0, 13],
  ],
  [['Unit=Hours', 'ServiceName!=Compute'], [1]],
  [['Unit='], [0]],
  [['Unit=ｇｂ.'], [13]],
])('takes the rows that pass %j', async (filters, quantities) => {
  const { org, stored } = await importer(app);
  const options = { organization_id: org.id, meter: 'fcu', rounding: 'up', blank_quantity: 'zero' };
  const query = [...Object.entries(options), ...filters.map((text) => ['filter', text])];
  await upload(app.service, CLOUD_BILL, query);
  expect((await stored()).map(([, quantity]) => quantity)).toEqual(quantities);
});

it.each([
  [{ filter: 'Unit=Hrs' }, 'no row passes. The column "Unit" has "Hours", "GB", "".'],
  [{ filter: 'Units=Hours' }, 'filter names "Units", which is no column'],
  [{ filter: 'Hours' }, 'filter: must be like Unit=Hours'],
  [{ quantity_scale: '0' }, 'quantity_scale: must be a number above 0'],
  [{ quantity_scale: '1/0' }, 'quantity_scale: must be a number above 0'],
  [{ quantity_scale: '1000000000000' }, 'the scaled quantity is more than'],
])('names the cause of %j', async (options, cause) => {
  const { send } = await importer(app);
  expect(counts(await send(CLOUD_BILL, options))).toContain(cause);
});

it('takes a duration with its unit', async () => {
  const { org, send } = await importer(app);
  await send(lines('quantity,duration_ms', '5,840 ms'));
  expect(await ledger(app, org)).toMatchObject([{ durationMs: 840 }]);
});

it('knows a row of totals among fractions', async () => {
  const { send } = await importer(app);
  const file = lines('team,quantity', 'red,0.1', 'blue,0.2', 'Total,0.3');
  expect(counts(await send(file, { rounding: 'up' }))).toContain('row of totals');
});

it.each([
  [
    '"a with source" is ambiguous; set date_order=dmy for Apr 3, or date_order=mdy for Mar 4.',
    '"a with source" is ambiguous; set --date-order=dmy for Apr 3, or --date-order=mdy for Mar 4.',
    '"a with source" is ambiguous; set “Date order” to “Day first” for Apr 3, or “Date order” to “Month first” for Mar 4.',
  ],
  [
    'Name one with timestamp_column=Start Time, or import with history=true.',
    'Name one with --timestamp-column=Start Time, or import with --history.',
    'Name one with “Timestamp column” set to Start Time, or import with “Import past months as history”.',
  ],
  [
    'quantity_column names "x". Give one with meter.',
    '--quantity-column names "x". Give one with --meter.',
    '“Quantity columns” names "x". Give one with “Meter”.',
  ],
])('names flags to the command and controls to the page: %s', (message, command, page) => {
  expect([withFlags(message), withControls(message)]).toEqual([command, page]);
});
