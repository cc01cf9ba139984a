import { longTransaction } from '@/lib/infra/database/deadlines';
import { readStatements } from '@/lib/services/billing/statements/list-statements';
import type { Context } from '@/lib/services/context';
import { getOrganization } from '@/lib/services/accounts/organizations/get-organization';
import { compareEntries } from './compare-entries';
import { compareRollups } from './compare-rollups';
import { compareStatements } from './compare-statements';
import { compareWithStripe } from './compare-with-stripe';
import { rebuildRollups } from './rebuild-rollups';

export interface Verification {
  organizationId: string;
  /** What a rebuild has put right. */
  repaired: string[];
  differences: string[];
}

export interface VerifyOptions {
  organizationId?: string;
  /** Rebuilds counters and rollups that differ. Statements and invoices are never rewritten. */
  rebuild?: boolean;
}

/** Checks everything that is derived from the ledger, one organization at a time, while it runs. */
export async function* verify(
  ctx: Context,
  { organizationId: only, rebuild = false }: VerifyOptions = {},
): AsyncGenerator<Verification> {
  const organizations = only
    ? [await getOrganization(ctx.db, only)]
    : await ctx.db.organization.findMany({ select: { id: true }, orderBy: { id: 'asc' } });
  for (const { id: organizationId } of organizations) {
    let found = await compareInOneSnapshot(ctx, organizationId);
    const repaired = rebuild ? found.rollups : [];
    if (repaired.length > 0) {
      await rebuildRollups(ctx, organizationId);
      found = await compareInOneSnapshot(ctx, organizationId);
    }
    yield { organizationId, repaired, differences: [...found.rollups, ...found.bills] };
  }
}

async function compareInOneSnapshot(
  ctx: Context,
  organizationId: string,
): Promise<{ rollups: string[]; bills: string[] }> {
  const { rollups, bills, statements } = await longTransaction(
    ctx.db,
    async (tx) => {
      const statements = await readStatements(tx, organizationId);
      return {
        statements,
        rollups: await compareRollups(tx, organizationId),
        bills: [
          ...(await compareEntries(tx, organizationId)),
          ...(await compareStatements(tx, organizationId, statements, ctx.clock.now())),
        ],
      };
    },
    { isolationLevel: 'RepeatableRead' },
  );
  return {
    rollups,
    bills: [...bills, ...(await compareWithStripe(ctx, organizationId, statements))],
  };
}
