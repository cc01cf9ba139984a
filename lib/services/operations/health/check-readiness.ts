import { setTimeout as sleep } from 'node:timers/promises';
import { newId } from '@/lib/infra/ids';
import { defineResource, type Context } from '@/lib/services/context';
import { isCommitting } from '@/lib/services/metering/group-commit';

const DEADLINE_MS = 5000;
const UNREACHABLE: Readiness = { database: false, migrations: false, seed: false, metering: false };

export interface Readiness {
  database: boolean;
  migrations: boolean;
  /** The catalog is loaded. Demo data is seeded before the server takes any request. */
  seed: boolean;
  /** The database takes a write, and this instance's events are not failing or standing still. */
  metering: boolean;
}

const underWay = defineResource('readiness', (): { check?: Promise<Readiness> } => ({}));

/** Anyone may ask, and the check writes, so those who ask together share one. */
export function checkReadiness(ctx: Context): Promise<Readiness> {
  const state = underWay(ctx);
  return (state.check ??= Promise.race([
    check(ctx),
    sleep(DEADLINE_MS, UNREACHABLE, { ref: false }),
  ]).finally(() => delete state.check));
}

async function check(ctx: Context): Promise<Readiness> {
  try {
    const applied = await ctx.db.$queryRaw<{ name: string }[]>`
      SELECT migration_name AS name FROM _prisma_migrations WHERE finished_at IS NOT NULL`;
    return {
      database: true,
      migrations: ctx.migrationNames.every((needed) => applied.some(({ name }) => name === needed)),
      seed: (await ctx.db.catalogHead.count()) > 0,
      metering: isCommitting(ctx) && (await canWrite(ctx)),
    };
  } catch (err) {
    ctx.log.warn({ err }, 'The readiness check could not read the database.');
    return UNREACHABLE;
  }
}

/** With a row of its own, so that no instance waits for another's check. */
async function canWrite({ db, log }: Context): Promise<boolean> {
  const key = newId('probe');
  try {
    await db.$transaction([
      db.setting.createMany({ data: { key, value: true } }),
      db.setting.deleteMany({ where: { key } }),
    ]);
    return true;
  } catch (err) {
    log.warn({ err }, 'The readiness check could not write to the database.');
    return false;
  }
}
