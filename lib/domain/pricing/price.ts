import { formatRate } from '@/lib/domain/format';

// The only module that knows what units cost. Everything else asks it.

/** A function from a period's billed units to an exact amount. It never changes: an edit makes another. */
export type Price = Readonly<{ model: 'flat'; nanosPerUnit: bigint }>;

/** Names a price for good. It spells the price out, so no later edit can change what it means. */
export type PriceVersion = string;

export function flatPrice(nanosPerUnit: bigint): Price {
  return { model: 'flat', nanosPerUnit };
}

export function versionOf(price: Price): PriceVersion {
  return `${price.model}:${price.nanosPerUnit}`;
}

// A batch asks for the same one with each event.
let lastRead: { version: PriceVersion; price: Price } | undefined;

export function priceOfVersion(version: PriceVersion): Price {
  if (lastRead?.version === version) return lastRead.price;
  const [, nanos] = /^flat:(\d+)$/.exec(version) ?? [];
  if (nanos === undefined) throw new Error(`The ledger names an unknown price, "${version}".`);
  return (lastRead = { version, price: flatPrice(BigInt(nanos)) }).price;
}

export function costOf(price: Price, billedUnits: number): bigint {
  return BigInt(billedUnits) * price.nanosPerUnit;
}

/** The difference that more billed units make, so that splitting usage changes no total. */
export function costOfMore(price: Price, billedBefore: number, billedUnits: number): bigint {
  return costOf(price, billedBefore + billedUnits) - costOf(price, billedBefore);
}

/** How many whole billed units an amount buys. */
export function unitsFor(price: Price, amountNanos: bigint): number {
  return isFree(price) ? Infinity : Math.max(0, Number(amountNanos / price.nanosPerUnit));
}

export function isFree(price: Price): boolean {
  return price.nanosPerUnit === 0n;
}

/** The one rate that stands for the price, where a file, form or answer has room for no more. */
export function unitRateNanos(price: Price): bigint {
  return price.nanosPerUnit;
}

/** "$2.00 per 1M" */
export function describePrice(price: Price): string {
  return formatRate(price.nanosPerUnit);
}
