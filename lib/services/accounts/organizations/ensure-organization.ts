import type { Context } from '@/lib/services/context';

/** Creates the organization on the default plan, unless it exists. */
export async function ensureOrganization(ctx: Context, id: string, name: string): Promise<void> {
  if (await ctx.db.organization.findUnique({ where: { id }, select: { id: true } })) return;
  // A personal account begins with its user's first request, after Clerk has told us who that is.
  const user = await ctx.db.clerkProfile.findUnique({ where: { id } });
  await ctx.db.organization.createMany({
    data: { id, name: user?.name ?? name, billingEmail: user?.email, createdAt: ctx.clock.now() },
    skipDuplicates: true,
  });
}
