import { isSpendAlert, isForecastAlert } from '@/lib/domain/alerts';
import { findMeter } from '@/lib/domain/catalog/lookup';
import { outlookBehind } from '@/lib/domain/forecast/early-warnings';
import { serviceLetter } from '@/lib/domain/notifications/service-letter';
import { explainPeriod } from '@/lib/domain/periods/explain-period';
import { getBudget } from '@/lib/services/metering/budget/get-budget';
import { centsToDollars } from '@/lib/domain/money';
import { capChangedLetter } from '@/lib/domain/notifications/cap-letter';
import { alertLetter, writeOut, type Letter } from '@/lib/domain/notifications/letters';
import { isoSeconds } from '@/lib/domain/time';
import type { WebhookBody } from '@/lib/domain/webhooks/events';
import { readAlerts, type StoredAlert, textAsRaised } from '@/lib/services/insights/list-alerts';
import type { Context } from '@/lib/services/context';
import type { PublishedNotice } from '@/lib/services/accounts/notices/publish-notice';
import { forecastFor } from '@/lib/services/insights/forecast/get-forecast';
import { announceStop } from './announce-stops';
import { mailSalesRequest, planLetter, unpaidInvoiceLetter } from './mail/billing-letters';
import { queueMail } from './mail/outbox';
import { readBook } from '@/lib/services/metering/read-book';
import { getOrganization } from '@/lib/services/accounts/organizations/get-organization';
import { queueDeliveries } from './webhooks/queue-deliveries';

/** Turns a notice into webhook deliveries and mail. Both are keyed by its id, so a repeat adds none. */
export async function fanOutNotice(ctx: Context, notice: PublishedNotice): Promise<void> {
  if (notice.type === 'alert_raised') return announceAlert(ctx, notice, notice.data.alert_id);
  if (notice.type === 'cap_changed') {
    return sendLetter(ctx, notice, capChangedLetter(notice.data.change, notice.data.cap_cents));
  }
  if (notice.type === 'trial_ending' || notice.type === 'plan_assigned') {
    return sendLetter(ctx, notice, await planLetter(ctx, notice));
  }
  if (notice.type === 'service_changed') {
    const book = await readBook(ctx, notice.organizationId ?? '');
    return sendLetter(ctx, notice, serviceLetter(book, notice.data.stop, notice.data.previous));
  }
  if (notice.type === 'sales_requested') return mailSalesRequest(ctx, notice);
  await sendWebhook(ctx, notice, notice.type, notice.data);
  const standingChanged =
    notice.type === 'limits_changed' && ['plan', 'suspension'].includes(notice.data.reason);
  if (standingChanged && notice.organizationId) await announceStop(ctx, notice.organizationId);
  const letter = notice.type === 'invoice_failed' && (await unpaidInvoiceLetter(ctx, notice));
  if (letter) await sendLetter(ctx, notice, letter);
}

async function announceAlert(ctx: Context, notice: PublishedNotice, id: string): Promise<void> {
  const organizationId = notice.organizationId ?? '';
  const [alert] = await readAlerts(ctx, { organizationId, id });
  if (!alert) throw new Error(`The alert ${id} was announced, but is not stored.`);
  const book = await readBook(ctx, organizationId);
  const text = textAsRaised(book, alert);
  const type = isSpendAlert(alert) ? 'budget_alert' : 'quota_alert';
  await sendWebhook(ctx, notice, type, { ...alertData(alert), message: text.title });

  if (await isOutranked(ctx, organizationId, id)) return;
  const looksAhead = alert.bucket === book.period.id && isForecastAlert(alert);
  const outlook = looksAhead ? outlookBehind(alert, await forecastFor(ctx, book)) : undefined;
  const ofPeriod =
    alert.bucket === book.period.id && findMeter(book.catalog, alert.meterKey)?.kind !== 'gauge';
  await sendLetter(
    ctx,
    notice,
    alertLetter(text, outlook, ofPeriod ? explainPeriod(book.period) : undefined),
  );
}

function alertData(alert: StoredAlert): object {
  const { id, kind, bucket: period, threshold, meterKey, limit, used } = alert;
  const forecast = isForecastAlert(alert);
  return {
    alert_id: id,
    kind,
    period,
    forecast,
    // Null, so that no receiver takes an early warning or one refusal for a limit that has been reached.
    threshold_pct: forecast || kind === 'too_large' ? null : threshold,
    ...(isSpendAlert(alert)
      ? { monthly_cap_usd: centsToDollars(limit), current_spend_usd: centsToDollars(used) }
      : { meter: meterKey, limit, used }),
  };
}

/**
 * When one event or batch crosses several thresholds, a person wants one message, about the
 * highest. Rows that one transaction wrote have the same `xmin`.
 */
async function isOutranked({ db }: Context, organizationId: string, id: string): Promise<boolean> {
  const higher = await db.$queryRaw<unknown[]>`
    SELECT 1 FROM alerts own JOIN alerts other USING (organization_id, bucket, kind, meter_key, created_at)
    WHERE organization_id = ${organizationId} AND own.id = ${id}
      AND other.threshold > own.threshold AND other.xmin = own.xmin`;
  return higher.length > 0;
}

function sendWebhook(
  ctx: Context,
  { id, occurredAt, organizationId }: PublishedNotice,
  type: WebhookBody['type'],
  data: object,
): Promise<void> {
  const timestamp = isoSeconds(new Date(occurredAt));
  return queueDeliveries(ctx, { id, type, timestamp, organization_id: organizationId, data });
}

/** Alerts go to both addresses. Payments go to the alert address only when there is no other. */
async function sendLetter(ctx: Context, notice: PublishedNotice, letter: Letter): Promise<void> {
  const { organizationId } = notice;
  if (organizationId === null) return;
  const { name, billingEmail, deletedAt } = await getOrganization(ctx.db, organizationId);
  if (deletedAt) return;
  const { budget } = await getBudget(ctx, organizationId);
  const alertEmail = notice.type === 'cap_changed' ? notice.data.alert_email : budget?.alertEmail;
  const addresses = [billingEmail, alertEmail].flatMap((address) => address || []);
  const { brand, appUrl } = ctx.config;
  await queueMail(ctx, organizationId, {
    eventId: notice.id,
    recipients: notice.type === 'alert_raised' ? addresses : addresses.slice(0, 1),
    ...writeOut(letter, { organizationName: name, productName: brand.name, appUrl }),
  });
}
