/** Takes a host name or address, with or without a port. */
export function isLoopbackHost(host: string): boolean {
  return host === '::1' || /^(localhost|127(\.\d{1,3}){3}|\[::1\])(:\d+)?$/i.test(host);
}

/** A page on another site can reach loopback by rebinding its name, but keeps its own `Host`. */
export function isAddressedToLoopback(headers: Headers): boolean {
  const host = headers.get('host') ?? '';
  return isLoopbackHost(host) && isLoopbackHost(headers.get('x-forwarded-host') ?? host);
}
