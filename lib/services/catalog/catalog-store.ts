import { isDeepStrictEqual } from 'node:util';
import { toDocument } from '@/lib/domain/catalog/convert';
import { presentationSchema } from '@/lib/domain/catalog/presentation';
import type { Catalog, Plan } from '@/lib/domain/catalog/types';
import { flatPrice, unitRateNanos } from '@/lib/domain/pricing/price';
import type { Json, Transaction } from '@/lib/infra/database/types';

const inOrder = { orderBy: { position: 'asc' }, omit: { position: true } } as const;

const toNumber = (value: bigint | null): number | null => (value === null ? null : Number(value));

export async function readCatalog(db: Transaction): Promise<Catalog> {
  const head = await db.catalogHead.findFirstOrThrow();
  const meters = await db.meter.findMany({
    ...inOrder,
    include: { operations: { ...inOrder, omit: { position: true, meterKey: true } } },
  });
  return {
    defaultPlanKey: head.defaultPlanKey,
    presentation: presentationSchema.parse(head.presentation),
    meters: meters.map(({ rateNanos, ...meter }) => ({ ...meter, price: flatPrice(rateNanos) })),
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
      plan.allowances.map(({ meterKey, limit, policy, rateNanos, perSeat, perMinute, perHour }) => [
        meterKey,
        {
          limit: toNumber(limit),
          policy,
          price: rateNanos === null ? null : flatPrice(rateNanos),
          perSeat,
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
  await keepOutgoing(tx, now);
  const { version } = await tx.catalogHead.upsert({
    where: { id: 1 },
    create: { ...head, version: 1 },
    update: { ...head, since: now, version: { increment: 1 } },
  });
  const earlierPlans = await readPlans(tx);

  // Operations and allowances go with their meters. Plans stay, since organizations refer to them.
  await tx.meter.deleteMany();
  await tx.feature.deleteMany();
  await tx.plan.deleteMany({ where: { key: { notIn: catalog.plans.map(({ key }) => key) } } });
  await tx.feature.createMany({
    data: catalog.features.map((feature, position) => ({ ...feature, position })),
  });
  for (const [position, { operations, price, ...meter }] of catalog.meters.entries()) {
    const data = operations.map((operation, position) => ({ ...operation, position }));
    const rateNanos = unitRateNanos(price);
    await tx.meter.create({
      data: { ...meter, rateNanos, position, operations: { createMany: { data } } },
    });
  }
  for (const [position, plan] of catalog.plans.entries()) {
    const unchanged = earlierPlans.some((earlier) => isDeepStrictEqual(earlier, plan));
    const data = Object.entries(plan.allowances).map(([meterKey, { price, ...rest }]) => ({
      meterKey,
      rateNanos: price && unitRateNanos(price),
      ...rest,
    }));
    const row = { ...plan, position, allowances: { createMany: { data } } };
    await tx.plan.upsert({
      where: { key: plan.key },
      create: { ...row, createdAt: now, updatedAt: now },
      update: { ...row, updatedAt: unchanged ? undefined : now },
    });
  }
  return version;
}

async function keepOutgoing(tx: Transaction, until: Date): Promise<void> {
  const head = await tx.catalogHead.findFirst();
  if (!head) return;
  const document = toDocument(await readCatalog(tx)) as Json;
  await tx.catalogVersion.create({
    data: { version: head.version, since: head.since, until, document },
  });
}
