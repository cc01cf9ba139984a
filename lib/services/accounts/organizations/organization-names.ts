import type { Context } from '@/lib/services/context';

export type Named<Row> = Row & { organizationName: string };

export async function withOrganizationNames<Row extends { organizationId: string }>(
  ctx: Context,
  rows: Row[],
): Promise<Named<Row>[]> {
  const organizations = await ctx.db.organization.findMany({
    where: { id: { in: rows.map(({ organizationId }) => organizationId) } },
    select: { id: true, name: true },
  });
  const names = new Map(organizations.map(({ id, name }) => [id, name]));
  return rows.map((row) => ({
    ...row,
    organizationName: names.get(row.organizationId) ?? row.organizationId,
  }));
}
