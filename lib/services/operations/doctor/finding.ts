export interface Finding {
  name: string;
  level: 'ok' | 'warning' | 'fault';
  detail: string;
  /** How to mend it. */
  fix?: string;
}

export const ok = (name: string, detail: string): Finding => ({ name, level: 'ok', detail });

export function warning(name: string, detail: string, fix: string): Finding {
  return { name, level: 'warning', detail, fix };
}

export function fault(name: string, detail: string, fix: string): Finding {
  return { name, level: 'fault', detail, fix };
}

/** Turns whatever the check throws into a fault with this remedy. */
export function attempt(
  name: string,
  fix: string,
  check: () => Promise<Finding[]>,
): Promise<Finding[]> {
  return check().catch(({ message, code }: NodeJS.ErrnoException) => [
    fault(name, message || String(code), fix),
  ]);
}
