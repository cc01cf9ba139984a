import { activeMeters } from '@/lib/domain/catalog/lookup';
import { unboundedUsageWarning } from '@/lib/domain/catalog/warnings';
import { getCatalog } from '@/lib/services/catalog/get-catalog';
import type { Context } from '@/lib/services/context';
import { ok, warning, type Finding } from './finding';

/** Archived plans too: those who are on one can still run up usage. */
export async function checkCatalog(ctx: Context): Promise<Finding[]> {
  const catalog = await getCatalog(ctx);
  const findings = catalog.plans.flatMap((plan) => {
    const found = unboundedUsageWarning(plan, activeMeters(catalog));
    const fix = `Set spend_limit_cents or invoice_threshold_cents at /admin/plans/edit/${plan.key}.`;
    return found ? warning('Catalog', found.message, fix) : [];
  });
  return findings.length > 0
    ? findings
    : [ok('Catalog', 'No plan bills usage without a limit of yours.')];
}
