// A link lasts 30 days from the invoice's issue, or at least 10 days from when it was asked for.
import { DAY, type Books } from '@/lib/sandbox/stripe/books';
import type { Invoice } from '@/lib/sandbox/stripe/records';

const firstExpiry = ({ finalized_at, created }: Invoice): number =>
  (finalized_at ?? created) + 30 * DAY;

export function invoiceLink(books: Books, invoice: Invoice): string {
  const link = `${books.pagesUrl}/invoices/${invoice.id}`;
  const until = Math.ceil(books.now / DAY + 10) * DAY;
  return until > firstExpiry(invoice) ? `${link}?until=${until}` : link;
}

export function linkHasExpired(books: Books, invoice: Invoice, link: string): boolean {
  const until = Number(new URL(link).searchParams.get('until')) || firstExpiry(invoice);
  return books.now > until;
}
