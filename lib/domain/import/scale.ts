export const ROUNDINGS = ['nearest', 'up', 'down'] as const;
export type Rounding = (typeof ROUNDINGS)[number];

/** A positive decimal, or one divided by a whole number: 3600, 0.001, 1/60. */
export const SCALE = /^(?=[\d.]*[1-9])(\d{1,15}(?:\.\d{1,15})?)(?:\/([1-9]\d{0,14}))?$/;

type Fraction = [numerator: bigint, denominator: bigint];

/**
 * The sum of the values, times the scale. It is worked out in decimal, since as binary fractions
 * 1.1 hours are a little more than 3,960 seconds.
 * @returns undefined for a result that is not whole, when no rounding is given
 */
export function scaleSum(values: number[], scale = '1', rounding?: Rounding): number | undefined {
  const [, factor = '1', divisor = '1'] = SCALE.exec(scale) ?? [];
  const [sum, sumOver] = values
    .map((value) => fractionOf(String(value)))
    .reduce(([a, aOver], [b, bOver]) => [a * bOver + b * aOver, aOver * bOver], [0n, 1n]);
  const [times, timesOver] = fractionOf(factor);
  const over = sumOver * timesOver * BigInt(divisor);
  // By size, so that a gauge's rise and the same fall cancel out.
  const sign = sum < 0n ? -1n : 1n;
  const size = sign * sum * times;
  const rest = size % over;
  if (rest !== 0n && !rounding) return undefined;
  const goesUp = rounding === 'up' ? rest > 0n : rounding === 'nearest' && rest * 2n >= over;
  return Number(sign * (size / over + (goesUp ? 1n : 0n)));
}

function fractionOf(decimal: string): Fraction {
  const [digits = '', exponent = '0'] = decimal.split('e');
  const [whole = '', fraction = ''] = digits.split('.');
  const shift = BigInt(Number(exponent) - fraction.length);
  const numerator = BigInt(whole + fraction);
  return shift < 0n ? [numerator, 10n ** -shift] : [numerator * 10n ** shift, 1n];
}
