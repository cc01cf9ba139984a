import { readOverrides, termsOf } from '@/lib/domain/terms';
import { DAY_MS, dayOf } from '@/lib/domain/time';
import { lockOrganization } from '@/lib/services/accounts/organizations/lock-organization';
import { getCatalog } from '@/lib/services/catalog/get-catalog';
import type { Context } from '@/lib/services/context';
import { replaceOverrides } from './set-overrides';

/** Metering ignores an override from the instant that it expires. This removes it, and says so. */
export async function expireOverrides(ctx: Context): Promise<void> {
  // By the day, which any zone's time can be compared by. The terms then say what has expired.
  const tomorrow = new Date(ctx.clock.now().getTime() + DAY_MS);
  const due = await ctx.db.$queryRaw<{ id: string }[]>`
    SELECT DISTINCT id FROM organizations, jsonb_path_query(overrides, '$.*.*.expires_at') expiry
    WHERE overrides IS NOT NULL AND left(expiry #>> '{}', 10) <= ${dayOf(tomorrow)}`;
  for (const { id: organizationId } of due) {
    await ctx.db.$transaction(async (tx) => {
      const organization = await lockOrganization(tx, organizationId);
      const now = ctx.clock.now();
      const terms = termsOf(await getCatalog(ctx, tx), organization, now);
      await replaceOverrides(
        ctx,
        tx,
        { type: 'system' },
        organization,
        readOverrides(organization),
        terms,
      );
    });
  }
}
