import { z } from 'zod';

const NANOS_PER_CENT = 10_000_000n;

export function centsToNanos(cents: number): bigint {
  return BigInt(cents) * NANOS_PER_CENT;
}

/** Rounds down, so that an invoice never passes a cap. Apply it once for each line. */
export function nanosToCents(nanos: bigint): number {
  return Number(nanos / NANOS_PER_CENT);
}

/** For the wire and for display only. */
export function centsToDollars(cents: number): number {
  return cents / 100;
}

/** For the wire and for display only. Parsing the digits gives the nearest float at any size. */
export function nanosToDollars(nanos: bigint): number {
  return Number(nanosToDecimal(nanos));
}

/** Reads the number's shortest decimal form, so 17.99 is exact. Undefined when it is finer. */
function scaleExactly(dollars: number, decimals: number): bigint | undefined {
  const [mantissa = '', exponent = ''] = dollars.toExponential().split('e');
  const [whole = '', fraction = ''] = mantissa.split('.');
  const zeros = Number(exponent) + decimals - fraction.length;
  return zeros < 0 ? undefined : BigInt(whole + fraction) * 10n ** BigInt(zeros);
}

function dollarsSchema(bounds: z.ZodNumber, decimals: number): z.ZodType<bigint, number> {
  return bounds.transform((dollars, context) => {
    const scaled = scaleExactly(dollars, decimals);
    if (scaled === undefined) context.addIssue(`must have at most ${decimals} decimal places`);
    return scaled ?? z.NEVER;
  });
}

/** Decimal dollars within `bounds`, read as whole cents. */
export function dollarsAsCents(bounds: z.ZodNumber): z.ZodType<number, number> {
  return dollarsSchema(bounds, 2).transform(Number);
}

/** Decimal dollars within `bounds`, read as whole nano-dollars. */
export function dollarsAsNanos(bounds: z.ZodNumber): z.ZodType<bigint, number> {
  return dollarsSchema(bounds, 9);
}

/** Exact decimal dollars with no trailing zeros, as "0.0375". */
export function nanosToDecimal(nanos: bigint): string {
  if (nanos === 0n) return '0';
  if (nanos < 0n) return `-${nanosToDecimal(-nanos)}`;
  const digits = String(nanos).padStart(10, '0');
  const fraction = digits.slice(-9).replace(/0+$/, '');
  return fraction === '' ? digits.slice(0, -9) : `${digits.slice(0, -9)}.${fraction}`;
}

/** Reads what `nanosToDecimal` writes. */
export function decimalToNanos(decimal: string): bigint {
  const [whole = '', fraction = ''] = decimal.split('.');
  return BigInt(whole + fraction.padEnd(9, '0'));
}
