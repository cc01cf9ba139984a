import type { Context } from '@/lib/services/context';

export interface Readiness {
  database: boolean;
  migrations: boolean;
  /** The catalog is loaded. Demo data is seeded before the server takes any request. */
  seed: boolean;
}

export async function checkReadiness(ctx: Context): Promise<Readiness> {
  try {
    const applied = await ctx.db.$queryRaw<{ name: string }[]>`
      SELECT migration_name AS name FROM _prisma_migrations WHERE finished_at IS NOT NULL`;
    return {
      database: true,
      migrations: ctx.migrationNames.every((needed) => applied.some(({ name }) => name === needed)),
      seed: (await ctx.db.catalogHead.count()) > 0,
    };
  } catch (err) {
    ctx.log.warn({ err }, 'The readiness check could not read the database.');
    return { database: false, migrations: false, seed: false };
  }
}
