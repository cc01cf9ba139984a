import { draftStatements, waitsToBeCarried } from '@/lib/domain/billing/draft-statements';
import { sumCents, totalCentsOf, type Statement } from '@/lib/domain/billing/statement';
import { Timeline } from '@/lib/domain/periods/timeline';
import type { Context } from '@/lib/services/context';
import { readBillingFacts } from './read-billing-facts';

export interface Unbilled {
  /** The running period's statement, as it would be if it were made now. */
  running: Statement;
  /** The same for periods that have ended, oldest first. */
  ended: Statement[];
  /** All that is owed for usage and is on no invoice yet. Below zero for credit. */
  totalCents: number;
}

export async function readUnbilled(ctx: Context, organizationId: string): Promise<Unbilled> {
  const facts = await readBillingFacts(ctx, ctx.db, organizationId);
  const period = new Timeline(facts.periods).at(ctx.clock.now());
  // An instance whose clock runs ahead may have made its statement already.
  const statements = facts.statements.filter((statement) => statement.period.id < period.id);
  const drafts = draftStatements({ ...facts, statements }, period, true);
  const waiting = statements.filter(
    (statement) => statement.status === 'pending' || waitsToBeCarried(statement),
  );
  return {
    running: drafts.at(-1) as Statement,
    ended: drafts.slice(0, -1),
    totalCents:
      totalCentsOf(...waiting, ...drafts.map((draft) => ({ ...draft, carriedInCents: 0 }))) +
      sumCents(facts.interimBills.filter(({ invoiceId }) => invoiceId === null)),
  };
}
