import { formatCents } from '@/lib/domain/format';
import type { Books } from '@/lib/sandbox/stripe/books';
import { payInvoice } from '@/lib/sandbox/stripe/customer-actions';
import type { Invoice } from '@/lib/sandbox/stripe/records';
import { linkHasExpired } from '@/lib/sandbox/stripe/rules/invoice-links';
import { amountDueOf, isPayable, totalOf } from '@/lib/sandbox/stripe/rules/invoices';
import type { StripeSimulator } from '@/lib/sandbox/stripe/simulator';
import { cardForm, type CardForm } from './card-form';
import { html } from './html';
import { amountRow, dateOf, page } from './layout';

export const STATUS_WORDS: Record<Invoice['status'], string> = {
  draft: 'Draft',
  open: 'Not paid yet',
  paid: 'Paid',
  uncollectible: 'Not paid yet',
  void: 'Void',
};

/** Shows the invoice, after trying the card if one was sent. */
export async function invoicePage(
  simulator: StripeSimulator,
  id: string,
  link: string,
  form?: CardForm,
): Promise<Response> {
  const load = (): Promise<[Books, Invoice]> => simulator.read(id, (books) => books.invoices);
  let [books, invoice] = await load();
  if (linkHasExpired(books, invoice, link)) {
    return page('This link has expired', html`<a href="/dashboard/invoices">Get a new one</a>`);
  }
  if (form && isPayable(invoice)) {
    await payInvoice(simulator, id, form.card, form.authentication === 'complete');
    await simulator.webhooks.flush();
    [books, invoice] = await load();
  }
  const { number, status, lines, created, closed_at, last_attempt } = invoice;
  const [total, due] = [totalOf(invoice), amountDueOf(books, invoice)];
  const waitsForHolder = last_attempt?.outcome === 'authenticate';
  const failed = form ?? (waitsForHolder ? { card: 'authenticate' as const } : undefined);
  const { name } = books.customer;
  return page(
    `Invoice ${number ?? ''}`,
    html`<div>
        <p class="amount">${formatCents(due)}</p>
        <p role="status">${STATUS_WORDS[status]}${closed_at && ` on ${dateOf(closed_at)}`}</p>
        <p class="muted">Issued on ${dateOf(created)}${name && ` to ${name}`}</p>
      </div>
      <section>
        ${lines.map(({ description, amount }) => amountRow(description ?? 'Item', amount))}
        ${due !== total && amountRow('Account balance', due - total)}
        ${amountRow('Total', due, 'total')}
      </section>
      ${isPayable(invoice) && cardForm(`Pay ${formatCents(due)}`, failed)}
      <a href="/dashboard/invoices">Return</a>`,
  );
}
