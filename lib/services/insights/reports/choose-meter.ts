import { primaryMeter } from '@/lib/domain/catalog/lookup';
import { getCatalog } from '@/lib/services/catalog/get-catalog';
import type { Context } from '@/lib/services/context';

/** The key that was asked for, or else the primary meter's. */
export async function chooseMeter(ctx: Context, key: string | undefined): Promise<string> {
  return key ?? primaryMeter(await getCatalog(ctx)).key;
}
