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
