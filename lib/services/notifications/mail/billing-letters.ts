import { isUnpaid } from '@/lib/domain/billing/invoice';
import { findPlan } from '@/lib/domain/catalog/lookup';
import { AppError } from '@/lib/domain/errors';
import {
  failedPaymentLetter,
  trialEndingLetter,
  writeOut,
  type Letter,
} from '@/lib/domain/notifications/letters';
import {
  planAssignedLetter,
  salesRequestLetter,
  unpaidUpgradeLetter,
} from '@/lib/domain/notifications/plan-letters';
import { monthOfPeriod } from '@/lib/domain/periods/period';
import { listAdminAddresses } from '@/lib/services/accounts/admin-addresses';
import type { PublishedNotice } from '@/lib/services/accounts/notices/publish-notice';
import { getOrganization } from '@/lib/services/accounts/organizations/get-organization';
import { findUnpaidInvoices } from '@/lib/services/billing/invoices/get-payment-problem';
import { getInvoice } from '@/lib/services/billing/invoices/list-invoices';
import { getCatalog } from '@/lib/services/catalog/get-catalog';
import type { Context } from '@/lib/services/context';
import { queueMail } from './outbox';

type NoticeOf<Type> = Extract<PublishedNotice, { type: Type }>;

/** The operator's own mail belongs to no organization, so no customer's inbox shows it. */
const OPERATOR = '';

export async function planLetter(
  ctx: Context,
  { type, data }: NoticeOf<'trial_ending' | 'plan_assigned'>,
): Promise<Letter> {
  const planName = await nameOf(ctx, data.plan);
  if (type === 'trial_ending') return trialEndingLetter(planName, new Date(data.trial_ends_at));
  return planAssignedLetter({
    planName,
    previousName: await nameOf(ctx, data.previous_plan),
    managed: data.managed,
    subscriptionEnded: data.subscription_ended,
  });
}

/** From the invoice as it is now. Undefined once it has been paid or voided. */
export async function unpaidInvoiceLetter(
  ctx: Context,
  { organizationId, data }: NoticeOf<'invoice_failed'>,
): Promise<Letter | undefined> {
  if (organizationId === null) return undefined;
  const invoice = await getInvoice(ctx, organizationId, data.invoice_id).catch((error: unknown) => {
    if (!(error instanceof AppError && error.code === 'NOT_FOUND')) throw error;
  });
  if (!invoice) return failedPaymentLetter(data.amount_usd_cents, monthOfPeriod(data.period));
  if (!isUnpaid(invoice)) return undefined;
  const { upgrade } = await findUnpaidInvoices(ctx.db, organizationId);
  return upgrade?.id === invoice.id
    ? unpaidUpgradeLetter(invoice.amountDueCents, invoice.needsAuthentication)
    : failedPaymentLetter(invoice.amountDueCents, monthOfPeriod(invoice.month));
}

export async function mailSalesRequest(
  ctx: Context,
  { id, organizationId, data }: NoticeOf<'sales_requested'>,
): Promise<void> {
  const { name } = await getOrganization(ctx.db, organizationId ?? '');
  const { brand, appUrl } = ctx.config;
  const letter = salesRequestLetter(await nameOf(ctx, data.plan), data.email, data.message);
  await queueMail(ctx, OPERATOR, {
    eventId: id,
    recipients: await listAdminAddresses(ctx),
    ...writeOut(letter, { organizationName: name, productName: brand.name, appUrl }),
  });
}

async function nameOf(ctx: Context, planKey: string): Promise<string> {
  return findPlan(await getCatalog(ctx), planKey)?.name ?? planKey;
}
