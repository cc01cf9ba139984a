import type { Transaction } from './types';

/** The stored value, which is `initial` if this is the first instance to ask. */
export async function settleSetting(
  db: Transaction,
  key: string,
  initial: string,
): Promise<string> {
  await db.setting.createMany({ data: { key, value: initial }, skipDuplicates: true });
  return String((await db.setting.findUniqueOrThrow({ where: { key } })).value);
}
