import type { Catalog } from '@/lib/domain/catalog/types';
import type { Statement } from '@/lib/domain/billing/statement';
import { notFound } from '@/lib/domain/errors';
import type { PeriodId } from '@/lib/domain/periods/period';
import { isClosed } from '@/lib/domain/periods/timeline';
import type { Terms } from '@/lib/domain/terms';
import {
  listStatements,
  type StatementView,
} from '@/lib/services/billing/statements/list-statements';
import { readUnbilled } from '@/lib/services/billing/statements/read-unbilled';
import {
  getSubscription,
  type SubscriptionView,
} from '@/lib/services/billing/subscription/get-subscription';
import type { Context } from '@/lib/services/context';
import { readStoredPeriods } from '@/lib/services/metering/periods/read-periods';
import { readBook } from '@/lib/services/metering/read-book';
import { meterStatus, type MeterStatus } from '@/lib/services/metering/list-meters';
import { listOrganizations, type OrganizationRow } from './list-organizations';

export interface OrganizationDetail extends OrganizationRow {
  catalog: Catalog;
  terms: Terms;
  /** Archived ones too. */
  meters: MeterStatus[];
  subscription: SubscriptionView;
  /** Ended periods that have usage and no statement yet, newest first. */
  unfinalized: Statement[];
  statements: StatementView[];
  /** Those that still take usage. One that the customer finalized does, though it has its statement. */
  openPeriods: PeriodId[];
}

export async function getOrganizationDetail(ctx: Context, id: string): Promise<OrganizationDetail> {
  const [row] = (await listOrganizations(ctx, { id, pageSize: 1, offset: 0 })).rows;
  if (!row) throw notFound('organization');
  const book = await readBook(ctx, id);
  const { catalog, terms } = book;
  const unbilled = await readUnbilled(ctx, id);
  const periods = await readStoredPeriods(ctx.db, id);
  const openPeriods = periods.filter((period) => !isClosed(period, book.now)).map(({ id }) => id);
  return {
    ...row,
    catalog,
    terms,
    meters: catalog.meters.map((meter) => meterStatus(book, meter)),
    subscription: await getSubscription(ctx, id),
    // A closed period that owes nothing, as one of imported history, leaves an admin nothing to do.
    unfinalized: unbilled.ended
      .filter(({ period, usageCents }) => usageCents !== 0 || openPeriods.includes(period.id))
      .toReversed(),
    statements: await listStatements(ctx, id, { pageSize: 12 }),
    openPeriods,
  };
}
