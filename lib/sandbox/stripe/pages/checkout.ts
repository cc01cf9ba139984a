import { formatCents } from '@/lib/domain/format';
import { DAY, productNameOf, type Books } from '@/lib/sandbox/stripe/books';
import { payCheckout } from '@/lib/sandbox/stripe/customer-actions';
import type { CheckoutSession } from '@/lib/sandbox/stripe/records';
import { checkoutTotal, offersTrial } from '@/lib/sandbox/stripe/rules/checkout';
import { chargeFor } from '@/lib/sandbox/stripe/rules/invoices';
import { amountOf, intervalOf } from '@/lib/sandbox/stripe/rules/terms';
import type { StripeSimulator } from '@/lib/sandbox/stripe/simulator';
import { cardForm, type CardForm } from './card-form';
import { html, type Html } from './html';
import { amountRow, dateOf, fragment, page, redirect } from './layout';

/** Shows the session, after trying the card if one was sent. */
export async function checkoutPage(
  simulator: StripeSimulator,
  id: string,
  form?: CardForm,
): Promise<Response> {
  const load = (): Promise<[Books, CheckoutSession]> =>
    simulator.read(id, (books) => books.checkouts);
  let [books, session] = await load();
  if (form && session.status === 'open') {
    await payCheckout(simulator, id, form.card, form.authentication === 'complete');
    [books, session] = await load();
  }
  const { status, ui_mode, success_url, return_url, cancel_url, redirect_on_completion } = session;
  const next = (success_url ?? return_url)?.replaceAll('{CHECKOUT_SESSION_ID}', id);
  if (status === 'complete' && ui_mode === 'hosted_page' && next) return redirect(next);

  const leavesFor = redirect_on_completion === 'always' ? next : '';
  const content = {
    open: () => order(books, session, form),
    complete: () => html`<p role="status" data-completed="${leavesFor}">Payment received.</p>`,
    expired: () => html`<p role="alert">This checkout has expired. Go back and start again.</p>`,
  }[status]();
  if (ui_mode === 'embedded_page') return fragment(content);
  return page('Checkout', html`${content} ${cancel_url && html`<a href="${cancel_url}">Back</a>`}`);
}

function order(books: Books, session: CheckoutSession, failed?: CardForm): Html {
  const { items, subscription_data: trial } = session;
  const interval = intervalOf(books, items);
  const total = checkoutTotal(books, session);
  const due = chargeFor(books, total);
  const trialEnd = trial.trial_end ?? books.now + (trial.trial_period_days ?? 0) * DAY;
  const rows = items.map((item) => {
    const name = `${productNameOf(books, item.price)}${item.quantity > 1 ? ` × ${item.quantity}` : ''}`;
    return amountRow(`${name}, each ${interval}`, amountOf(books, item));
  });
  return html`<section>
      ${rows} ${offersTrial(session) && html`<p class="muted">Free until ${dateOf(trialEnd)}.</p>`}
      ${due !== total && amountRow('Account balance', due - total)}
      ${amountRow('Total today', due, 'total')}
    </section>
    ${cardForm(`Pay ${formatCents(due)}`, failed)}`;
}
