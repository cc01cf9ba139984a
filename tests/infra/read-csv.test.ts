import { stringify } from 'csv-stringify/sync';
import iconv from 'iconv-lite';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { AppError } from '@/lib/domain/errors';
import { openCsv } from '@/lib/infra/csv/read-csv';

async function read(file, { chunkBytes = 65536, encoding } = {}) {
  const bytes = Buffer.from(file);
  function* source() {
    for (let at = 0; at < bytes.length; at += chunkBytes) yield bytes.subarray(at, at + chunkBytes);
  }
  const csv = await openCsv(source, { expected: ['id', 'quantity'], encoding });
  const rows = [];
  for await (const some of csv.rows()) rows.push(...some);
  return rows;
}

const cellsOf = async (...input) => (await read(...input)).map(({ cells }) => cells);

it('reads any table back, however it was saved and however it arrives', async () => {
  const unit = fc.constantFrom(...'ab1 ,;\t|"\'\n', '\r\n', 'é.', '€.');
  const cell = fc.string({ unit, maxLength: 6 }).map((text) => `x${text}`.trim());
  const saving = fc.record({
    rows: fc.array(fc.tuple(cell, cell, cell), { maxLength: 8 }),
    delimiter: fc.constantFrom(',', ';', '\t', '|'),
    newline: fc.constantFrom('\n', '\r\n', '\r'),
    encoding: fc.constantFrom('utf-8', 'utf-16le', 'utf-16be', 'windows-1252'),
    addBOM: fc.boolean(),
    quoted: fc.boolean(),
    title: fc.constantFrom([], ['Usage, April'], ['The "id of a 5" disk', '']),
    gap: fc.boolean(),
    chunkBytes: fc.integer({ min: 1, max: 200 }),
  });
  await fc.assert(
    fc.asyncProperty(saving, async ({ rows, title, newline, gap, encoding, ...how }) => {
      const { delimiter, quoted, addBOM, chunkBytes } = how;
      const write = (row) =>
        stringify([row], { delimiter, quoted, quoted_match: /\s/, eof: false });
      const written = [...title, write(['ID', 'note', 'Quantity'])];
      const expected = rows.map((cells) => {
        if (gap) written.push(delimiter.repeat(2));
        const line = written.join('\n').split('\n').length + 1;
        written.push(write(cells));
        return { line, cells };
      });
      const file = iconv.encode(written.join(newline), encoding, { addBOM });
      expect(await read(file, { chunkBytes })).toEqual(expected);
    }),
    { numRuns: 200 },
  );
});

it('gives rows or a clear error for any bytes', async () => {
  const noise = fc.oneof(
    fc.uint8Array(),
    fc.constantFrom('"', ',', '\n', 'id,quantity\n', '\ufeff'),
  );
  await fc.assert(
    fc.asyncProperty(fc.array(noise), async (pieces) => {
      const outcome = await read(Buffer.concat(pieces.map((piece) => Buffer.from(piece)))).catch(
        (error) => error,
      );
      expect(Array.isArray(outcome) || outcome instanceof AppError, String(outcome)).toBe(true);
    }),
    { numRuns: 300 },
  );
});

it.each([
  ["Excel's sep= line", 'sep=;\r\nid;quantity\r\na;1\r\nb;2\r\n'],
  ['padding around cells and quotes', ' id , quantity \n "a" , 1\u00a0\nb,"2" \n'],
  ['two files joined', '\ufeffid,quantity\na,1\r\n\ufeffid,quantity\nb,2\n\x1a'],
  ['a pasted code block', '```csv\nid,quantity\na,1\nb,2\n```\n'],
  ['a title that holds a column name', 'Quantity,by day\nid,quantity\na,1\nb,2'],
])('reads %s', async (_, file) => {
  expect(await cellsOf(file)).toEqual([
    ['a', '1'],
    ['b', '2'],
  ]);
});

it('finds the only accent of a Windows-1252 file on its last line', async () => {
  const file = iconv.encode(`id\n${'a\n'.repeat(40_000)}café`, 'windows-1252');
  expect((await cellsOf(file)).at(-1)).toEqual(['café']);
});

it('takes runs of Western accents and punctuation for Windows-1252', async () => {
  const text = 'äöüÄÖÜß àéîõü “Ça…” – 5 m³ à 10 €';
  expect(await cellsOf(iconv.encode(`id\n${text}`, 'windows-1252'))).toEqual([[text]]);
});

it.each([
  ['windows-1251', 'запрос'],
  ['shift_jis', '検索する'],
  ['macintosh', 'café'],
  ['cp850', 'café'],
  ['windows-1250', 'usługa'],
])('asks for the encoding of a file in %s', async (encoding, word) => {
  const file = iconv.encode(`id\r\na\r\n${word}\r\n`, encoding);
  await expect(read(file, { chunkBytes: 3 })).rejects.toThrow(/^Line 3: .* encoding=/);
  expect(await cellsOf(file, { encoding })).toEqual([['a'], [word]]);
});

it.each([
  ['UTF-8 mixed with Windows-1252', Buffer.from('id\ncaf\xc3\xa9\ncaf\xe9', 'latin1'), /^Line 3/],
  ['a quote that swallows rows', 'id,note\na,"open\nb,x\nc,"y"\n', /^Line 2: a quote opens/],
  ['a row without end', `id\na\n${','.repeat(1_200_000)}`, /^Line 3: the row is longer/],
])('refuses %s', async (_, file, message) => {
  await expect(read(file)).rejects.toThrow(message);
});
