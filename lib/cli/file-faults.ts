import { describeFault, type FileFault } from '@/lib/domain/csv/file-error';
import { AppError } from '@/lib/domain/errors';

export function flagOf(option: string): string {
  return `--${option.replaceAll('_', '-')}`;
}

/**
 * Every fault of a refused file, one to a line; undefined for any other error. Messages spell an
 * option as the API does, and here it is a flag.
 */
export function describeFileFaults(error: unknown, options: string[]): string | undefined {
  if (!(error instanceof AppError) || error.code !== 'IMPORT_INVALID') return undefined;
  const names = options.join('|');
  const option = new RegExp(`(?<= )(?:(?:${names})(?==)|(?<=with )(?:${names})\\b)`, 'g');
  return (error.details?.errors as FileFault[])
    .map((fault) => describeFault(fault).replace(option, flagOf))
    .join('\n');
}
