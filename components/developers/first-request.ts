export interface RequestExample {
  appUrl: string;
  meterKey: string;
}

/** The id is the shell's clock, so that running it again counts again. */
export function firstRequest({ appUrl, meterKey }: RequestExample, secret = '$API_KEY'): string {
  return [
    `curl ${appUrl}/api/v1/billing/events`,
    `-H "Authorization: Bearer ${secret}"`,
    `-H "Content-Type: application/json"`,
    `-d '{"id": "try-'$(date +%s)'", "meter": "${meterKey}", "quantity": 1}'`,
  ].join(' \\\n  ');
}
