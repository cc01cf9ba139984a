import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { excerpt, fileError } from '@/lib/domain/csv/file-error';
import type { AppError } from '@/lib/domain/errors';

/** A file's bytes from the start, as often as it is called. */
export type ByteSource = () => AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

const HEAD_BYTES = 1024;
const LEGACY = 'windows-1252';

const BYTE_ORDER_MARKS = [
  ['efbbbf', 'utf-8'],
  ['fffe0000', 'utf-32le'],
  ['0000feff', 'utf-32be'],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be'],
] as const;

const OTHER_FORMATS = [
  ['504b0304', 'a workbook or a zip archive'],
  ['d0cf11e0', 'an Excel workbook'],
  ['1f8b', 'a gzip archive'],
  ['25504446', 'a PDF'],
] as const;

// How other encodings look when they are read as Windows-1252.
const MISREAD_UTF8 = /[ÂÃ][\xa0-\xbf]|â€/;
const UNASSIGNED = /\ufffd/;
const OTHER_ALPHABET = /(?=\P{ASCII}{4})\P{ASCII}{0,3}[ÐðÞþÝý×÷¤¥¦¨¬¯±³µ¶·¸¹¼½¾‚ƒ†‡ˆ‰˜]/u;
const OTHER_ACCENTS = /\p{Ll}[‚ƒ„†‡ˆ‰Š‹ŒŽŸ]|\p{L}[³¹¿£¥¤]\p{Ll}/u;
const NOT_WESTERN = new RegExp(
  [UNASSIGNED, OTHER_ALPHABET, OTHER_ACCENTS].map(({ source }) => source).join('|'),
  'u',
);

export function isKnownEncoding(name: string): boolean {
  return /^[a-z][\w-]*$/i.test(name) && !/^(hex|base64)$/i.test(name) && iconv.encodingExists(name);
}

export function countLineBreaks(text: string): number {
  return text.match(/\r\n?|\n/g)?.length ?? 0;
}

/** A whole file's text, from UTF-8, UTF-16, UTF-32 or Windows-1252, with no byte-order mark. */
export function decodeText(bytes: Uint8Array): string {
  const encoding = markedEncoding(Buffer.from(bytes.subarray(0, HEAD_BYTES)));
  return iconv.decode(bytes, encoding ?? (isUtf8(bytes) ? 'utf-8' : LEGACY));
}

/** Reads the whole file, since its only accent may be on the last line. A mark overrides `stated`. */
export async function detectEncoding(source: ByteSource, stated?: string): Promise<string> {
  const head = await readHead(source);
  const format = OTHER_FORMATS.find(([start]) => head.toString('hex').startsWith(start));
  if (format) throw fileError({ message: `The file is ${format[1]}. Save it as plain CSV.` });

  const named = markedEncoding(head) ?? stated;
  if ((!named || /^utf-?8$/i.test(named)) && (await isUtf8Throughout(source))) return 'utf-8';
  // One stray byte does not make a UTF-8 file Windows-1252, and that byte is the one to point at.
  const known = named ?? ((await findInText(source, LEGACY, MISREAD_UTF8)) && 'utf-8');
  const found = await findInText(source, known ?? LEGACY, known ? UNASSIGNED : NOT_WESTERN);
  if (found) throw undecodable(found, known);
  return known ?? LEGACY;
}

export async function* decodeChunks(source: ByteSource, encoding: string): AsyncGenerator<string> {
  const decoder = iconv.getDecoder(encoding as iconv.Encoding);
  for await (const bytes of source()) yield decoder.write(Buffer.from(bytes));
  yield decoder.end() ?? '';
}

async function readHead(source: ByteSource): Promise<Buffer> {
  let head = Buffer.alloc(0);
  for await (const bytes of source()) {
    head = Buffer.concat([head, bytes.subarray(0, HEAD_BYTES - head.length)]);
    if (head.length === HEAD_BYTES) break;
  }
  return head;
}

/** By its byte-order mark; or, for UTF-16 with none, by the zero byte beside each ASCII character. */
function markedEncoding(head: Buffer): string | undefined {
  const mark = BYTE_ORDER_MARKS.find(([start]) => head.toString('hex', 0, 4).startsWith(start));
  if (mark) return mark[1];
  const zeros = (parity: number): number =>
    head.filter((byte, index) => byte === 0 && index % 2 === parity).length;
  if (Math.abs(zeros(1) - zeros(0)) <= head.length / 8) return undefined;
  return zeros(1) > zeros(0) ? 'utf-16le' : 'utf-16be';
}

async function isUtf8Throughout(source: ByteSource): Promise<boolean> {
  const decoder = new TextDecoder('utf-8', { fatal: true });
  const decodes = (bytes?: Uint8Array): boolean => {
    try {
      decoder.decode(bytes, { stream: bytes !== undefined });
      return true;
    } catch {
      return false;
    }
  };
  for await (const bytes of source()) if (!decodes(bytes)) return false;
  return decodes();
}

interface Found {
  line: number;
  value: string;
}

async function findInText(
  source: ByteSource,
  encoding: string,
  pattern: RegExp,
): Promise<Found | undefined> {
  const context = 12;
  let line = 1;
  // Kept from the last chunk, so that a match or a CRLF may span two.
  let carried = '';
  for await (const chunk of decodeChunks(source, encoding)) {
    const text = carried + chunk;
    const index = text.search(pattern);
    if (index >= 0) {
      const before = text.slice(0, index);
      const start = before.slice(-context).replace(/^.*[\r\n]/s, '');
      const rest = text.slice(index, index + context).replace(/[\r\n].*/s, '');
      return { line: line + countLineBreaks(before), value: excerpt(start + rest) };
    }
    carried = text.slice(-context);
    line += countLineBreaks(text) - countLineBreaks(carried);
  }
  return undefined;
}

function undecodable({ line, value }: Found, named: string | undefined): AppError {
  const cause = named
    ? `is not valid ${named}`
    : 'is not UTF-8 and does not look like Windows-1252';
  const message =
    `the text near "${value}" ${cause}. Save the file as UTF-8, ` +
    'or name its encoding, as in encoding=windows-1251.';
  return fileError({ line, value, message, option: 'encoding' });
}
