import { longTransaction } from '@/lib/infra/database/deadlines';
import type { Context } from '@/lib/services/context';
import { lockOrganization } from '@/lib/services/accounts/organizations/lock-organization';
import { DERIVED_TABLES } from './ledger-totals';

/** Writes an organization's counters and rollups anew from its ledger. Its usage waits meanwhile. */
export function rebuildRollups(ctx: Context, organizationId: string): Promise<void> {
  return longTransaction(ctx.db, async (tx) => {
    await lockOrganization(tx, organizationId);
    for (const { table, keys, values, fromLedger } of DERIVED_TABLES) {
      await tx.$executeRawUnsafe(`DELETE FROM ${table} WHERE organization_id = $1`, organizationId);
      await tx.$executeRawUnsafe(
        `INSERT INTO ${table} (organization_id, ${[...keys, ...values].join()})
         SELECT $1::text, * FROM (${fromLedger}) ledger`,
        organizationId,
      );
    }
  });
}
