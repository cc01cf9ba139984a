// What Stripe does by itself as time passes.
import { DAY, find, HOUR, type Books } from '@/lib/sandbox/stripe/books';
import type { Invoice, Subscription } from '@/lib/sandbox/stripe/records';
import { PAYMENT_WINDOW } from './changes';
import { expireCheckout } from './checkout';
import { collect, finalize, givesUpAt, giveUp, voidInvoice } from './collection';
import { enterNextPhase } from './schedules';
import { discardPendingUpdate, endSubscription, hasEnded, renew } from './subscriptions';

const TRIAL_REMINDER = 3 * DAY;

type Task = [at: number | null | undefined, run: () => void];

export function finalizesAt({ status, auto_advance, created }: Invoice): number | null {
  return status === 'draft' && auto_advance ? created + HOUR : null;
}

/** The earliest task. Of those at one instant, the first listed. */
function nextTask(books: Books): { at: number; run: () => void } | undefined {
  const tasks: Task[] = [
    ...books.checkouts
      .filter(({ status }) => status === 'open')
      .map((session): Task => [session.expires_at, () => expireCheckout(books, session)]),
    ...books.invoices.flatMap((invoice) => invoiceTasks(books, invoice)),
    ...books.schedules
      .filter(({ status }) => status === 'active')
      .map((schedule): Task => [
        schedule.phases[schedule.phase_index]?.end_date,
        () => enterNextPhase(books, schedule),
      ]),
    ...books.subscriptions.flatMap((subscription) => subscriptionTasks(books, subscription)),
  ];
  let next;
  for (const [at, run] of tasks) {
    if (typeof at === 'number' && at < (next?.at ?? Infinity)) next = { at, run };
  }
  return next;
}

export function nextDueAt(books: Books): number | null {
  return nextTask(books)?.at ?? null;
}

/** Runs each task at its own instant, so that one long jump gives what many short ones would. */
export function catchUp(books: Books): void {
  const { now } = books;
  for (let task = nextTask(books); task && task.at <= now; task = nextTask(books)) {
    books.now = task.at;
    task.run();
  }
  books.now = now;
}

function invoiceTasks(books: Books, invoice: Invoice): Task[] {
  const finalizeAndCollect = (): void => {
    finalize(books, invoice);
    collect(books, invoice);
  };
  return [
    [finalizesAt(invoice), finalizeAndCollect],
    [invoice.next_payment_attempt, () => collect(books, invoice)],
    [givesUpAt(invoice), () => giveUp(books, invoice)],
  ];
}

function subscriptionTasks(books: Books, subscription: Subscription): Task[] {
  if (hasEnded(subscription)) return [];
  const { status, created, period, latest_invoice } = subscription;
  if (status === 'incomplete') {
    const expire = (): void =>
      voidInvoice(books, find(books.invoices, 'invoice', latest_invoice ?? ''));
    return [[created + PAYMENT_WINDOW, expire]];
  }
  const expireUpdate = (): void => {
    discardPendingUpdate(books, subscription);
    books.emit('customer.subscription.pending_update_expired', subscription);
  };
  const remind = (): void => {
    subscription.trial_reminded = true;
    books.emit('customer.subscription.trial_will_end', subscription);
  };
  const reminds = status === 'trialing' && !subscription.trial_reminded;
  return [
    [subscription.pending?.expires_at, expireUpdate],
    [reminds ? Math.max(created, period.end - TRIAL_REMINDER) : null, remind],
    [subscription.cancel_at, () => endSubscription(books, subscription)],
    [period.end, () => renew(books, subscription)],
  ];
}
