export interface Budget {
  capCents: number;
  hardCap: boolean;
  allowSoftOverage: boolean;
  alertEmail: string | null;
}

/** The cap at which usage is refused, or null when the budget only alerts. */
export function blockingCapCents(budget: Budget | null): number | null {
  return budget && (budget.hardCap || !budget.allowSoftOverage) ? budget.capCents : null;
}

export type CapChange = 'removed' | 'made_soft' | 'made_hard';

/** A change of whether the budget stops usage. A first budget is none: nobody relied on its absence. */
export function capChangeOf(before: Budget | null, after: Budget | null): CapChange | null {
  if (!before) return null;
  const [blocked, blocks] = [blockingCapCents(before) !== null, blockingCapCents(after) !== null];
  if (blocked === blocks) return null;
  if (blocks) return 'made_hard';
  return after ? 'made_soft' : 'removed';
}
