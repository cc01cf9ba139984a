import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import { ensureOrganization } from '@/lib/services/accounts/organizations/ensure-organization';
import { useApp } from '@/tests/support/app';
import { counts, importer, IMPORTS, ledger, lines, upload } from './support';

// It is 10 April 2026, so March is closed.
const app = useApp({ worker: false });

const dated = (...rows) => lines('timestamp,quantity', ...rows);

describe('rows with a time and no id', () => {
  const [day1, day2, day3] = ['2026-04-01,1200', '2026-04-02,30', '2026-04-03,5'];

  it('count once, in whichever files they come', async () => {
    const { org, send } = await importer(app);
    expect(counts(await send(dated(day1, day1, day2)))).toEqual([3, 0, 0]);
    expect(counts(await send(dated(day1, day1, day2, day3)))).toEqual([1, 3, 0]);
    expect(counts(await send(dated(day1, day3, day2, day1)))).toEqual([0, 4, 0]);
    const resaved = 'Quantity;Timestamp;Note\r\n5;03.04.2026;x\r\n1.200;01.04.2026;y';
    expect(counts(await send(iconv.encode(resaved, 'utf-16')))).toEqual([0, 2, 0]);
    expect(counts(await send(dated(day1, day2, day1, day1)))).toEqual([1, 3, 0]);
    expect((await org.meter('llm_tokens')).used).toBe(3 * 1200 + 30 + 5);
  });

  it('count once after a refused row is taken out', async () => {
    const { send } = await importer(app);
    expect(counts(await send(dated('2026-03-01,9', day1, day2)))).toEqual([2, 0, 1]);
    expect(counts(await send(dated(day1, day2)))).toEqual([0, 2, 0]);
  });

  it('count once when long files in different orders arrive together', async () => {
    const { org, send } = await importer(app);
    // Each of 1 to 500 three times, over three days.
    const rows = Array.from(
      { length: 1500 },
      (_, n) => `2026-04-0${((n % 500) % 3) + 1},${(n % 500) + 1}`,
    );
    await Promise.all([send(dated(...rows.slice(0, 1200))), send(dated(...rows.toSorted()))]);
    expect((await org.meter('llm_tokens')).used).toBe((3 * 500 * 501) / 2);
  });

  it('are other usage when they come from another source', async () => {
    const { send } = await importer(app);
    expect(counts(await send(dated(day1), { source: 'eu' }))).toEqual([1, 0, 0]);
    expect(counts(await send(dated(day1), { source: 'us' }))).toEqual([1, 0, 0]);
    expect(counts(await send(dated(day1, day2), { source: 'us' }))).toEqual([1, 1, 0]);
  });

  it('are told apart by what a filter chose, and a filter on other columns is stopped', async () => {
    const { send, stored } = await importer(app);
    const file = lines('timestamp,quantity,product', `${day1},search`, `${day1},chat`);
    expect(counts(await send(file, { filter: 'product=search' }))).toEqual([1, 0, 0]);
    expect(counts(await send(file, { filter: 'product=chat' }))).toEqual([1, 0, 0]);
    expect(counts(await send(file, { filter: 'product!=other' }))).toEqual([0, 2, 0]);
    expect(counts(await send(file))).toContain('which chose its rows by other columns');
    expect(await stored()).toHaveLength(2);
  });
});

describe('rows with neither', () => {
  const undated = (from, to) =>
    lines('quantity', ...Array.from({ length: to - from + 1 }, (_, n) => from + n));

  it.each([
    ['without a row', [1, 3], [1, 2]],
    ['with rows added', [1, 3], [1, 100]],
    ['of many rows, shifted by a tenth', [1, 1000], [101, 1100]],
  ])('stop a file that is an earlier one %s', async (_name, first, second) => {
    const { send, stored } = await importer(app);
    const { import_id, accepted } = (await send(undated(...first))).body;
    for (const route of [`${IMPORTS}/preview`, IMPORTS]) {
      const { error } = (await send(undated(...second), {}, route)).body;
      expect(error.message).toContain(`repeats rows of the import of Apr 10, 2026 (${import_id})`);
    }
    expect(await stored()).toHaveLength(accepted);

    const rows = second[1] - second[0] + 1;
    expect(counts(await send(undated(...second), { source: 'tuesday' }))).toEqual([rows, 0, 0]);
    expect(counts(await send(undated(...second), { source: 'tuesday' }))).toEqual([0, rows, 0]);
  });

  it('let a file through that has a few rows in common by chance', async () => {
    const { send } = await importer(app);
    await send(undated(1, 1000));
    expect(counts(await send(undated(951, 1950)))).toEqual([1000, 0, 0]);
  });
});

// Ids are stored for good: if one changes, every file imported so far can count again.
it('keeps the form of derived ids', async () => {
  await ensureOrganization(app.ctx, 'fixed', 'Synthetic');
  const options = { organization_id: 'fixed', meter: 'fcu' };
  await upload(app.service, 'timestamp\n2026-04-02\n2026-04-02', options);
  const chosen = { ...options, source: 'eu', filter: 'unit=Hours' };
  await upload(app.service, 'timestamp,unit\n2026-04-02,Hours', chosen);
  await upload(app.service, 'quantity\n7', options);
  // Each has the start of the SHA-256 of the text above it.
  expect((await ledger(app, { id: 'fixed' })).map(({ id }) => id)).toEqual([
    // ["fixed","","fcu","",1,1775088000000]
    'row_3c348540a414031417e57efc_1',
    'row_3c348540a414031417e57efc_2',
    // ["fixed","","fcu","",1,1775088000000,"eu",["hours"]]
    'row_fdee62f5f48b3d5379dc409e_1',
    // ["fixed","","fcu","",7,[]]
    'imp_53416d6f95df49d5520d6c33_1',
  ]);
});
