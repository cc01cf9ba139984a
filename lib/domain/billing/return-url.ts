import { AppError } from '@/lib/domain/errors';

export interface ReturnRules {
  appUrl: string;
  /** Origins ("https://app.example.com"), hosts ("localhost") or wildcards ("*.example.com"). */
  returnUrlAllowlist: string[];
}

const MAX_LENGTH = 2000;
const LOOPBACK = ['localhost', '127.0.0.1', '[::1]'];

/** The absolute address for a path on this site or an address on the allow-list. */
export function allowedReturnUrl(rules: ReturnRules, field: string, value: string): string {
  // Browsers read a backslash as a slash and drop control characters, which can change the host.
  const plain = value.length <= MAX_LENGTH && !/[\\\s\p{Cc}]/u.test(value);
  const base = /^\/(?!\/)/.test(value) ? rules.appUrl : undefined;
  const url = plain && URL.canParse(value, base) ? new URL(value, base) : undefined;
  if (url && isAllowed(rules, url)) return url.href;
  throw new AppError(
    'RETURN_URL_NOT_ALLOWED',
    `${field}: must be a path on this site, or an address on the allow-list`,
    { details: { field } },
  );
}

function isAllowed({ appUrl, returnUrlAllowlist }: ReturnRules, url: URL): boolean {
  if (url.username || url.password || !/^https?:$/.test(url.protocol)) return false;
  return [appUrl, ...returnUrlAllowlist].some((entry) => matches(entry.toLowerCase(), url));
}

function matches(entry: string, url: URL): boolean {
  const [, scheme, pattern = ''] = /^(?:(https?:)\/\/)?([^/]*)/.exec(entry) ?? [];
  const secure = url.protocol === 'https:' || LOOPBACK.includes(url.hostname);
  if (scheme ? scheme !== url.protocol : !secure) return false;
  // A bare host allows any port.
  const host = scheme || /:\d+$/.test(pattern) ? url.host : url.hostname;
  return pattern.startsWith('*.') ? host.endsWith(pattern.slice(1)) : host === pattern;
}
