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

/** Turns an event into webhook deliveries and mail. Both are keyed by its id, so a repeat adds none. */
export async function fanOutNotice(ctx: Context, event: PublishedNotice): Promise<void> {
  if (event.type === 'alert_raised') return announceAlert(ctx, event, event.data.alert_id);
  if (event.type === 'cap_changed') {
    return sendLetter(ctx, event, capChangedLetter(event.data.change, event.data.cap_cents));
  }
  if (event.type === 'trial_ending' || event.type === 'plan_assigned') {
    return sendLetter(ctx, event, await planLetter(ctx, event));
  }
  if (event.type === 'service_changed') {
    const book = await readBook(ctx, event.organizationId ?? '');
    return sendLetter(ctx, event, serviceLetter(book, event.data.stop, event.data.previous));
  }
  if (event.type === 'sales_requested') return mailSalesRequest(ctx, event);
  await sendWebhook(ctx, event, event.type, event.data);
  const standingChanged =
    event.type === 'limits_changed' && ['plan', 'suspension'].includes(event.data.reason);
  if (standingChanged && event.organizationId) await announceStop(ctx, event.organizationId);
  const letter = event.type === 'invoice_failed' && (await unpaidInvoiceLetter(ctx, event));
  if (letter) await sendLetter(ctx, event, letter);
}

async function announceAlert(ctx: Context, event: PublishedNotice, id: string): Promise<void> {
  const organizationId = event.organizationId ?? '';
  const [alert] = await readAlerts(ctx, { organizationId, id });
  if (!alert) throw new Error(`The alert ${id} was announced, but is not stored.`);
  const book = await readBook(ctx, organizationId);
  const text = textAsRaised(book, alert);
  const type = isSpendAlert(alert) ? 'budget_alert' : 'quota_alert';
  await sendWebhook(ctx, event, type, { ...alertData(alert), message: text.title });

  if (await isOutranked(ctx, organizationId, id)) return;
  const looksAhead = alert.bucket === book.period.id && isForecastAlert(alert);
  const outlook = looksAhead ? outlookBehind(alert, await forecastFor(ctx, book)) : undefined;
  const ofPeriod =
    alert.bucket === book.period.id && findMeter(book.catalog, alert.meterKey)?.kind !== 'gauge';
  await sendLetter(
    ctx,
    event,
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
async function sendLetter(ctx: Context, event: PublishedNotice, letter: Letter): Promise<void> {
  const { organizationId } = event;
  if (organizationId === null) return;
  const { name, billingEmail, deletedAt } = await getOrganization(ctx.db, organizationId);
  if (deletedAt) return;
  const { budget } = await getBudget(ctx, organizationId);
  const alertEmail = event.type === 'cap_changed' ? event.data.alert_email : budget?.alertEmail;
  const addresses = [billingEmail, alertEmail].flatMap((address) => address || []);
  const { brand, appUrl } = ctx.config;
  await queueMail(ctx, organizationId, {
    eventId: event.id,
    recipients: event.type === 'alert_raised' ? addresses : addresses.slice(0, 1),
    ...writeOut(letter, { organizationName: name, productName: brand.name, appUrl }),
  });
}
