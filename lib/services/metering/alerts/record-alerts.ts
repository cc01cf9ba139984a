import { UsageBook } from '@/lib/domain/metering/usage-book';
import { describeAlert } from '@/lib/domain/notifications/describe-alert';
import { newId } from '@/lib/infra/ids';
import type { Transaction } from '@/lib/infra/database/types';
import { publishNotice } from '@/lib/services/accounts/notices/publish-notice';
import type { Context } from '@/lib/services/context';

/** Stores and announces what the books raised or let lapse, under the organizations' locks. */
export async function recordAlerts(
  ctx: Context,
  tx: Transaction,
  books: UsageBook[],
): Promise<void> {
  for (const { organizationId, changes } of books) {
    for (const { bucket, kind, meterKey, threshold, round } of changes.lapsedAlerts) {
      const where = { organizationId, bucket, kind, meterKey, threshold, round };
      await tx.alert.updateMany({ where, data: { lapsed: true } });
    }
  }
  const data = books.flatMap((book) =>
    book.changes.alerts.map(({ refusal, ...alert }) => ({
      ...alert,
      id: newId('alert'),
      organizationId: book.organizationId,
      text: describeAlert(book, { ...alert, refusal }),
      createdAt: book.now,
    })),
  );
  if (data.length === 0) return;
  await tx.alert.createMany({ data });
  for (const { id, organizationId } of data) {
    await publishNotice(ctx, tx, { type: 'alert_raised', organizationId, data: { alert_id: id } });
  }
}
