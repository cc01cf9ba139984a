import type { Context } from '@/lib/services/context';

/** Creates the organization on the default plan, unless it exists. */
export async function ensureOrganization(ctx: Context, id: string, name: string): Promise<void> {
  if (await ctx.db.organization.findUnique({ where: { id }, select: { id: true } })) return;
  await ctx.db.organization.createMany({
    data: { id, name, createdAt: ctx.clock.now() },
    skipDuplicates: true,
  });
}
