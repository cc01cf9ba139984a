/** Bounds of the service itself, whatever the plan. */
export const BOUNDS = {
  jsonBodyBytes: 2 * 1024 * 1024,
  jsonDepth: 20,
  batchEvents: 1000,
  idLength: 200,
  nameLength: 200,
  quantity: 1_000_000_000_000,
  operationWeight: 1_000_000,
  durationMs: 2_000_000_000,
  /** Distinct operation names for each organization, meter and month. */
  distinctOperations: 1000,
  openHolds: 1000,
  holdSeconds: 24 * 60 * 60,
  /** Totals stay exact as JSON numbers. */
  unitsPerPeriod: Number.MAX_SAFE_INTEGER,
  /** One billion dollars, which leaves room in a 64-bit count of nano-dollars. */
  monthlySpendCents: 100_000_000_000,
  /** The least and the most that Stripe takes in one payment. */
  leastChargeCents: 50,
  chargeCents: 99_999_999,
  futureTimestampMs: 5 * 60 * 1000,
} as const;
