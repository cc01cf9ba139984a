import ipaddr from 'ipaddr.js';

const GLOBAL_IPV6 = ipaddr.parseCIDR('2000::/3');

/**
 * Only public addresses pass, so that a customer cannot make Headroom call into the operator's
 * network. An IPv4 address in IPv6 form is judged as IPv4.
 */
export function isAllowedAddress(address: string, allowLoopback: boolean): boolean {
  if (!ipaddr.isValid(address)) return false;
  const parsed = ipaddr.process(address);
  const range = parsed.range();
  if (range === 'loopback') return allowLoopback;
  return range === 'unicast' && (parsed.kind() === 'ipv4' || parsed.match(GLOBAL_IPV6));
}

/** The addresses that a URL's host stands for without DNS; undefined for any other name. */
export function fixedAddresses({ hostname }: URL): string[] | undefined {
  const host = hostname.replace(/^\[|\]$|\.$/g, '');
  if (host === 'localhost' || host.endsWith('.localhost')) return ['127.0.0.1', '::1'];
  return ipaddr.isValid(host) ? [host] : undefined;
}

/** What is plainly wrong with an endpoint's URL. Where a name leads is checked at each connection. */
export function urlFault(text: string, demo: boolean): string | undefined {
  if (!URL.canParse(text)) return 'must be an address such as https://example.com/billing-events';
  const url = new URL(text);
  if (url.protocol !== 'https:' && !(demo && url.protocol === 'http:')) {
    return 'must start with https://';
  }
  if (url.username || url.password) return 'must not hold a user name or password';
  const refused = fixedAddresses(url)?.some((address) => !isAllowedAddress(address, demo));
  return refused
    ? 'must be a public address, not a private, loopback or link-local one'
    : undefined;
}
