import { z } from 'zod';
import { CYCLES, MAX_SEATS, type Cycle } from '@/lib/domain/billing/subscription';

type Wanted = { cycle: Cycle; seats: number };

/** The `cycle` and `seats` in a page's address. What is missing or malformed takes the fallback. */
export function wantedPurchase(
  params: Record<string, string | undefined>,
  fallback: Wanted,
): Wanted {
  return {
    cycle: z.enum(CYCLES).catch(fallback.cycle).parse(params.cycle),
    seats: z.coerce.number().int().min(1).max(MAX_SEATS).catch(fallback.seats).parse(params.seats),
  };
}
