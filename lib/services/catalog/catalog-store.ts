import { isDeepStrictEqual } from 'node:util';
import { presentationSchema } from '@/lib/domain/catalog/presentation';
import type { Catalog, Plan } from '@/lib/domain/catalog/types';
import type { Transaction } from '@/lib/infra/database/types';

const inOrder = { orderBy: { position: 'asc' }, omit: { position: true } } as const;

const toNumber = (value: bigint | null): number | null => (value === null ? null : Number(value));

export async function readCatalog(db: Transaction): Promise<Catalog> {
  const head = await db.catalogHead.findFirstOrThrow();
  return {
    defaultPlanKey: head.defaultPlanKey,
    presentation: presentationSchema.parse(head.presentation),
    meters: await db.meter.findMany({
      ...inOrder,
      include: { operations: { ...inOrder, omit: { position: true, meterKey: true } } },
    }),
    features: await db.feature.findMany(inOrder),
    plans: await readPlans(db),
  };
}

async function readPlans(db: Transaction): Promise<Plan[]> {
  const plans = await db.plan.findMany({
    ...inOrder,
    omit: { position: true, createdAt: true, updatedAt: true },
    include: { allowances: { orderBy: { meter: { position: 'asc' } } } },
  });
  return plans.map((plan) => ({
    ...plan,
    features: plan.features as Plan['features'],
    allowances: Object.fromEntries(
      plan.allowances.map(({ meterKey, limit, policy, rateNanos, perMinute, perHour }) => [
        meterKey,
        {
          limit: toNumber(limit),
          policy,
          rateNanos,
          perMinute: toNumber(perMinute),
          perHour: toNumber(perHour),
        },
      ]),
    ),
  }));
}

/** Makes the stored catalog equal this one, and returns its new version. Checks nothing. */
export async function writeCatalog(tx: Transaction, catalog: Catalog, now: Date): Promise<number> {
  const head = { defaultPlanKey: catalog.defaultPlanKey, presentation: catalog.presentation };
  const { version } = await tx.catalogHead.upsert({
    where: { id: 1 },
    create: { ...head, version: 1 },
    update: { ...head, version: { increment: 1 } },
  });
  const earlierPlans = await readPlans(tx);

  // Operations and allowances go with their meters. Plans stay, since organizations refer to them.
  await tx.meter.deleteMany();
  await tx.feature.deleteMany();
  await tx.plan.deleteMany({ where: { key: { notIn: catalog.plans.map(({ key }) => key) } } });
  await tx.feature.createMany({
    data: catalog.features.map((feature, position) => ({ ...feature, position })),
  });
  for (const [position, { operations, ...meter }] of catalog.meters.entries()) {
    const data = operations.map((operation, position) => ({ ...operation, position }));
    await tx.meter.create({ data: { ...meter, position, operations: { createMany: { data } } } });
  }
  for (const [position, plan] of catalog.plans.entries()) {
    const unchanged = earlierPlans.some((earlier) => isDeepStrictEqual(earlier, plan));
    const data = Object.entries(plan.allowances).map(([meterKey, rest]) => ({ meterKey, ...rest }));
    const row = { ...plan, position, allowances: { createMany: { data } } };
    await tx.plan.upsert({
      where: { key: plan.key },
      create: { ...row, createdAt: now, updatedAt: now },
      update: { ...row, updatedAt: unchanged ? undefined : now },
    });
  }
  return version;
}
