import { describeFault, type FileFault } from '@/lib/domain/csv/file-error';
import { AppError } from '@/lib/domain/errors';
import { respellOptions } from '@/lib/domain/import/option-mentions';
import { SWITCHES } from '@/lib/domain/import/options';

export function flagOf(option: string): string {
  return `--${option.replaceAll('_', '-')}`;
}

export function withFlags(message: string): string {
  return respellOptions(message, ({ option, value }) =>
    value === undefined || SWITCHES.includes(option)
      ? flagOf(option)
      : `${flagOf(option)}=${value}`,
  );
}

/** Every fault of a refused file, one to a line; undefined for any other error. */
export function describeFileFaults(error: unknown): string | undefined {
  if (!(error instanceof AppError) || error.code !== 'IMPORT_INVALID') return undefined;
  return (error.details?.errors as FileFault[])
    .map((fault) => describeFault({ ...fault, message: withFlags(fault.message) }))
    .join('\n');
}
