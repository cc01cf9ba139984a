import { z } from 'zod';
import { formatCents } from '@/lib/domain/format';
import { productNameOf, type Books } from '@/lib/sandbox/stripe/books';
import { setCancellation, setCard } from '@/lib/sandbox/stripe/customer-actions';
import { LAST_FOUR } from '@/lib/sandbox/stripe/present/customers';
import type { PortalSession, Subscription } from '@/lib/sandbox/stripe/records';
import { amountDueOf } from '@/lib/sandbox/stripe/rules/invoices';
import { hasEnded } from '@/lib/sandbox/stripe/rules/subscriptions';
import { amountOf, intervalOf } from '@/lib/sandbox/stripe/rules/terms';
import { invoiceLink } from '@/lib/sandbox/stripe/rules/invoice-links';
import type { StripeSimulator } from '@/lib/sandbox/stripe/simulator';
import { cardForm, cardFormSchema } from './card-form';
import { html, type Html } from './html';
import { STATUS_WORDS } from './invoice';
import { amountRow, dateOf, page } from './layout';

export const portalFormSchema = cardFormSchema
  .extend({ subscription: z.enum(['cancel', 'renew']) })
  .partial();

/** Shows the customer's plan, card and invoices, after making the change if one was sent. */
export async function portalPage(
  simulator: StripeSimulator,
  id: string,
  form?: z.infer<typeof portalFormSchema>,
): Promise<Response> {
  const load = (): Promise<[Books, PortalSession]> =>
    simulator.read(id, (books) => books.portalSessions);
  const [before, { return_url, expires_at, configuration }] = await load();
  const back = return_url && html`<a href="${return_url}">Return</a>`;
  if (expires_at <= before.now) {
    return page(
      'Billing portal',
      html`<p role="alert">This link has expired.</p>
        ${back}`,
    );
  }
  const features = before.configurations.find(({ id }) => id === configuration)?.features;
  const [cancels, takesCards, listsInvoices] = [
    'subscription_cancel',
    'payment_method_update',
    'invoice_history',
  ].map((name) => features?.[name]?.enabled === true);

  const live = liveSubscription(before);
  if (form?.card && takesCards) await setCard(simulator, id, form.card);
  if (form?.subscription && cancels && live && !live.schedule) {
    await setCancellation(simulator, live.id, form.subscription === 'cancel');
  }
  if (form) await simulator.webhooks.flush();

  const [books] = form ? await load() : [before];
  return page(
    'Billing portal',
    html`${back} ${planSection(books, cancels)} ${takesCards && cardSection(books, !!form?.card)}
    ${listsInvoices && invoiceSection(books)}`,
  );
}

function liveSubscription(books: Books): Subscription | undefined {
  return books.subscriptions.findLast((subscription) => !hasEnded(subscription));
}

function planSection(books: Books, cancels?: boolean): Html | undefined {
  const subscription = liveSubscription(books);
  if (!subscription) return undefined;
  const { items, cancel_at, period, schedule } = subscription;
  const interval = intervalOf(books, items);
  const [value, label] = cancel_at
    ? ['renew', 'Renew subscription']
    : ['cancel', 'Cancel subscription'];
  const button = html`<form method="post">
    <button name="subscription" value="${value}" class="quiet">${label}</button>
  </form>`;
  return html`<section>
    <h2>Subscription</h2>
    ${items.map((item) => amountRow(`${productNameOf(books, item.price)}, each ${interval}`, amountOf(books, item)))}
    <p class="muted">
      ${cancel_at ? `Ends on ${dateOf(cancel_at)}.` : `Renews on ${dateOf(period.end)}.`}
      ${schedule && 'It cannot be cancelled here while a change is scheduled.'}
    </p>
    ${cancels && !schedule && button}
  </section>`;
}

function cardSection(books: Books, justSaved: boolean): Html {
  const method = books.paymentMethods.findLast(({ attached }) => attached);
  const onFile = method ? `Visa ending in ${LAST_FOUR[method.card]}` : 'No card on file';
  return html`<section>
    <h2>Payment method</h2>
    <p role="status">${justSaved && 'Saved: '}${onFile}</p>
    ${cardForm('Save card')}
  </section>`;
}

function invoiceSection(books: Books): Html {
  const rows = books.invoices
    .filter(({ status }) => status !== 'draft')
    .reverse()
    .map(
      (invoice) =>
        html`<p class="row">
          <a href="${invoiceLink(books, invoice)}">${dateOf(invoice.created)}</a>
          <span>${STATUS_WORDS[invoice.status]} · ${formatCents(amountDueOf(books, invoice))}</span>
        </p>`,
    );
  return html`<section>
    <h2>Invoices</h2>
    ${rows.length > 0 ? rows : html`<p class="muted">None yet.</p>`}
  </section>`;
}
