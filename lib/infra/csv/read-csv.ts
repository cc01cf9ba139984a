import { Parser } from 'csv-parse';
import { fileError } from '@/lib/domain/csv/file-error';
import type { AppError } from '@/lib/domain/errors';
import { countLineBreaks, decodeChunks, detectEncoding, type ByteSource } from './decode-text';
import { DIALECT, findHeader, trimCell, type Header } from './find-header';

const SEARCHED_CHARACTERS = 64 * 1024;
const MAX_ROW_CHARACTERS = 1024 * 1024;
/** Cells that say nothing: empty, DOS's end-of-file mark, or the fence of a pasted code block. */
const BLANKS = ['', '\x1a', '```'];

export interface CsvRow {
  /** Where the row starts. */
  line: number;
  /** Trimmed. There may be fewer or more than the header has. */
  cells: string[];
}

export interface CsvFile {
  encoding: string;
  delimiter: string;
  header: CsvRow;
  /** The rows under the header, some at a time, without empty ones. Each call reads them anew. */
  rows(): AsyncGenerator<CsvRow[]>;
}

interface CsvOptions {
  /** Names by which to tell the header from a title. It need not have them all. */
  expected: readonly string[];
  /** What to advise when no line has one. */
  remedy?: string;
  encoding?: string;
}

/** Opens a table however it was saved, in constant memory. Its faults are `IMPORT_INVALID` errors. */
export async function openCsv(
  source: ByteSource,
  { expected, encoding: stated, remedy }: CsvOptions,
): Promise<CsvFile> {
  const encoding = await detectEncoding(source, stated);
  let start = '';
  for await (const text of decodeChunks(source, encoding)) {
    start += text;
    if (start.length >= SEARCHED_CHARACTERS) break;
  }
  const header = findHeader(start.slice(0, SEARCHED_CHARACTERS), expected, remedy);
  return {
    encoding,
    delimiter: header.delimiter,
    header: { line: header.line, cells: header.cells },
    rows: () => readRows(decodeChunks(source, encoding), header),
  };
}

async function* readRows(chunks: AsyncIterable<string>, header: Header): AsyncGenerator<CsvRow[]> {
  const parser = new RowParser(header);
  let toSkip = header.offset;
  for await (const chunk of chunks) {
    const text = chunk.slice(toSkip);
    toSkip = Math.max(0, toSkip - chunk.length);
    if (text !== '') yield await parser.feed(text);
  }
  yield await parser.feed(null);
}

/** Hands over each chunk's rows together, which is several times faster than one by one. */
class RowParser extends Parser {
  private records: string[][] = [];
  private line: number;
  private charactersInRow = 0;

  constructor(private readonly header: Header) {
    super({ ...DIALECT, delimiter: header.delimiter });
    this.line = header.line;
    // The callbacks in `feed` get the same error.
    this.on('error', () => {});
  }

  override push(record: string[] | null): boolean {
    if (record) this.records.push(record);
    return true;
  }

  /** @param text null at the end of the file */
  async feed(text: string | null): Promise<CsvRow[]> {
    const error = await new Promise<unknown>((done) =>
      text === null ? this.end(done) : this.write(text, done),
    );
    const { records } = this;
    this.records = [];
    const rows = records.flatMap((record) => this.toRow(record) ?? []);
    if (error) throw unclosedQuote(this.line);
    this.charactersInRow = records.length > 0 ? 0 : this.charactersInRow + (text?.length ?? 0);
    if (this.charactersInRow > MAX_ROW_CHARACTERS) {
      const message = 'the row is longer than 1 MB. Look for a quote that is never closed.';
      throw fileError({ line: this.line, message });
    }
    return rows;
  }

  private toRow(record: string[]): CsvRow | undefined {
    const { line, header } = this;
    for (const cell of record) {
      const breaks = countLineBreaks(cell);
      // The parser leaves the opening quote on a cell whose closing one was out of place. Such a
      // cell that spans lines has swallowed the rows up to the next quote.
      if (breaks > 0 && cell.startsWith('"')) throw unclosedQuote(line);
      this.line += breaks;
    }
    this.line += 1;
    const cells = record.map(trimCell);
    if (cells.every((cell) => BLANKS.includes(cell))) return undefined;
    // The header itself, which comes again where files were joined.
    if (header.cells.every((name, index) => name === (cells[index] ?? ''))) return undefined;
    return line === header.line ? undefined : { line, cells };
  }
}

function unclosedQuote(line: number): AppError {
  const message = 'a quote opens here and is not closed. Inside quotes, write a quote as "".';
  return fileError({ line, message });
}
