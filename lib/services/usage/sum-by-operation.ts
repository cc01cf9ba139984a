import type { Period } from '@/lib/domain/period';
import type { Context } from '@/lib/services/context';

export interface OperationTotal {
  /** Empty for events that named none. */
  operation: string;
  quantity: number;
  units: number;
}

/** One meter's usage in whole days, most units first. */
export async function sumByOperation(
  ctx: Context,
  organizationId: string,
  meterKey: string,
  { start, end }: Period,
): Promise<OperationTotal[]> {
  const rows = await ctx.db.usageDay.groupBy({
    by: 'operation',
    where: { organizationId, meterKey, day: { gte: start, lt: end } },
    _sum: { quantity: true, units: true },
    orderBy: [{ _sum: { units: 'desc' } }, { operation: 'asc' }],
  });
  return rows.map(({ operation, _sum }) => ({
    operation,
    quantity: Number(_sum.quantity),
    units: Number(_sum.units),
  }));
}
