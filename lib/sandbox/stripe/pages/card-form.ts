import { z } from 'zod';
import { LAST_FOUR } from '@/lib/sandbox/stripe/present/customers';
import { CARDS, type Card } from '@/lib/sandbox/stripe/records';
import { html, type Html } from './html';

const LABELS: Record<Card, string> = {
  ok: 'Good card',
  declined: 'Declined card',
  authenticate: 'Card that needs authentication',
};

export const cardFormSchema = z.object({
  card: z.enum(CARDS),
  /** The holder's answer to the bank's check, once they have been asked. */
  authentication: z.enum(['complete', 'fail']).optional(),
});

export type CardForm = z.infer<typeof cardFormSchema>;

/** @param failed what was sent last, if it did not pay */
export function cardForm(action: string, failed?: CardForm): Html {
  if (failed?.card === 'authenticate' && !failed.authentication) return authenticationForm();
  const problem =
    failed?.card === 'declined'
      ? 'Your card was declined. Try another card.'
      : 'Your bank could not authenticate this payment. Try again, or use another card.';
  const choices = CARDS.map(
    (card) =>
      html`<label>
        <input
          type="radio"
          name="card"
          value="${card}"
          ${card === (failed?.card ?? 'ok') && 'checked'}
        />
        ${LABELS[card]} <span class="muted" aria-hidden="true">•••• ${LAST_FOUR[card]}</span>
      </label>`,
  );
  return html`<form method="post">
    <fieldset>
      <legend>Test card</legend>
      ${choices}
    </fieldset>
    ${failed && html`<p role="alert">${problem}</p>`}
    <button>${action}</button>
  </form>`;
}

function authenticationForm(): Html {
  return html`<form method="post">
    <h2>Your bank asks you to confirm this payment</h2>
    <input type="hidden" name="card" value="authenticate" />
    <button name="authentication" value="complete">Complete authentication</button>
    <button name="authentication" value="fail" class="quiet">Fail authentication</button>
  </form>`;
}
