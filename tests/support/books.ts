import { expect } from 'vitest';
import { readUnbilled } from '@/lib/services/billing/statements/read-unbilled';
import { readExposure } from '@/lib/services/insights/admin/read-exposure';
import { verify } from '@/lib/services/operations/verify/verify';

export async function expectSoundBooks({ ctx }) {
  const found = [];
  for await (const { differences } of verify(ctx)) found.push(...differences);
  expect(found).toEqual([]);

  // The admin's figure for many organizations at once must be what their statements will say.
  const exposure = await readExposure(ctx, null);
  for (const { id } of await ctx.db.organization.findMany()) {
    expect(exposure.get(id) ?? 0).toBe((await readUnbilled(ctx, id)).totalCents);
  }
}
