import { AppError } from '@/lib/domain/errors';

const SHOWN_CHARACTERS = 80;

/** Something wrong with a file, and where. Lines count from 1, as an editor shows them. */
export interface FileFault {
  line?: number;
  column?: string;
  value?: string;
  message: string;
  /** The option that settles it. */
  option?: string;
}

/** Enough of a file's text to recognize it by, fit to be shown and stored. */
export function excerpt(text: string): string {
  const short = text.length > SHOWN_CHARACTERS ? `${text.slice(0, SHOWN_CHARACTERS)}…` : text;
  return short.toWellFormed().replace(/\p{Cc}/gu, '\ufffd');
}

export function describeFault({ line, column, message }: FileFault): string {
  if (line === undefined) return message;
  return `Line ${line}${column === undefined ? '' : `, column "${column}"`}: ${message}`;
}

/** The message tells of the first fault, and `details.errors` lists them all. */
export function fileError(first: FileFault, ...others: FileFault[]): AppError {
  return new AppError('IMPORT_INVALID', describeFault(first), {
    details: { line: first.line, column: first.column, errors: [first, ...others] },
  });
}
