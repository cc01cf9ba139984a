import { activeMeters, primaryMeter } from '@/lib/domain/catalog/lookup';
import type { Catalog, Meter } from '@/lib/domain/catalog/types';
import { getCatalog } from '@/lib/services/catalog/get-catalog';
import type { Context } from '@/lib/services/context';
import type { MeterStatus } from '@/lib/services/metering/list-meters';

/** The places that the families have for one meter each. */
export type MeterPlace = 'tokens_meter' | 'requests_meter' | 'transactions_meter';

/** The meter that the catalog puts in a place; the primary meter when it names no active one. */
export function meterIn(catalog: Catalog, place: MeterPlace): Meter {
  const named = activeMeters(catalog).find(({ key }) => key === catalog.presentation[place]);
  return named ?? primaryMeter(catalog);
}

export async function getMeterIn(ctx: Context, place: MeterPlace): Promise<Meter> {
  return meterIn(await getCatalog(ctx), place);
}

/** To one decimal, and never 100 before the allowance runs out. Unlimited is 0. */
export function percentUsed({ used, reach: limit }: Pick<MeterStatus, 'used' | 'reach'>): number {
  if (limit === null || used === 0) return 0;
  if (limit === 0) return 100;
  const percent = Math.round((used / limit) * 1000) / 10;
  return used < limit ? Math.min(percent, 99.9) : percent;
}
