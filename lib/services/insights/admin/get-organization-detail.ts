import type { Catalog } from '@/lib/domain/catalog/types';
import { sumCents, statementLines } from '@/lib/domain/billing/statement';
import { notFound } from '@/lib/domain/errors';
import type { Month } from '@/lib/domain/time';
import type { Terms } from '@/lib/domain/terms';
import {
  listStatements,
  type StatementView,
} from '@/lib/services/billing/statements/list-statements';
import { readUnclosedMonths } from '@/lib/services/billing/statements/read-unclosed-months';
import {
  getSubscription,
  type SubscriptionView,
} from '@/lib/services/billing/subscription/get-subscription';
import type { Context } from '@/lib/services/context';
import { readBook } from '@/lib/services/metering/read-book';
import { meterStatus, type MeterStatus } from '@/lib/services/metering/list-meters';
import { listOrganizations, type OrganizationRow } from './list-organizations';

export interface OrganizationDetail extends OrganizationRow {
  catalog: Catalog;
  terms: Terms;
  /** Archived ones too. */
  meters: MeterStatus[];
  subscription: SubscriptionView;
  /** Ended months that have usage and no statement yet, newest first. */
  unfinalized: { month: Month; usageCents: number }[];
  statements: StatementView[];
}

export async function getOrganizationDetail(ctx: Context, id: string): Promise<OrganizationDetail> {
  const [row] = (await listOrganizations(ctx, { id, limit: 1, offset: 0 })).rows;
  if (!row) throw notFound('organization');
  const account = await readBook(ctx, id);
  const { catalog, terms } = account;
  const unclosed = await readUnclosedMonths(ctx.db, id, account.month);
  return {
    ...row,
    catalog,
    terms,
    meters: catalog.meters.map((meter) => meterStatus(account, meter)),
    subscription: await getSubscription(ctx, id),
    unfinalized: [...unclosed].reverse().map(([month, counters]) => ({
      month,
      usageCents: sumCents(statementLines(catalog, counters)),
    })),
    statements: await listStatements(ctx, id, { limit: 12 }),
  };
}
