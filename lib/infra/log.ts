import { pino, stdSerializers, type DestinationStream, type Logger } from 'pino';

export type { Logger };

const SECRET = /\b((?:hr_(?:live|test|service)|[sr]k_(?:live|test)|whsec)_)[\w+/=-]+/g;
const URL_PASSWORD = /(\b[a-z][a-z+]*:\/\/[^\s:/@"]*:)[^\s@"]+@/g;

/** Errors from libraries quote what they were given, so secrets are removed from whole lines. */
export function redactSecrets(line: string): string {
  return line.replace(SECRET, '$1[redacted]').replace(URL_PASSWORD, '$1[redacted]@');
}

export function createLogger(level: string, destination?: DestinationStream): Logger {
  const options = {
    level,
    serializers: { err: stdSerializers.errWithCause },
    hooks: { streamWrite: redactSecrets },
  };
  return pino(options, destination ?? process.stderr);
}
