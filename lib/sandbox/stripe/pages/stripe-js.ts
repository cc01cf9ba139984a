import { PAGES_PATH } from '@/lib/sandbox/stripe/simulator';
import { API_VERSION } from '@/lib/sandbox/stripe/version';

/**
 * A stand-in for Stripe.js that knows only embedded checkout. The server draws each step, and this
 * puts it into the page and sends its form back.
 */
export const STRIPE_JS = `(() => {
  async function createEmbeddedCheckoutPage(options) {
    const secret = options.clientSecret ?? (await options.fetchClientSecret());
    const address = '${PAGES_PATH}/checkout/' + encodeURIComponent(secret.split('_secret_')[0]);
    const root = document.createElement('div');

    function showFailure() {
      root.querySelector('[role=alert]')?.remove();
      const alert = Object.assign(document.createElement('p'), { role: 'alert' });
      alert.textContent = 'The simulated checkout did not answer. Try again.';
      (root.querySelector('form') ?? root).append(alert);
    }

    async function show(body) {
      const response = await fetch(address, body && { method: 'POST', body });
      if (!response.ok) return showFailure();
      root.innerHTML = await response.text();
      if (body) root.querySelector(':checked, button')?.focus();
      const completed = root.querySelector('[data-completed]')?.dataset.completed;
      if (completed) location.assign(completed);
      else if (completed === '') options.onComplete?.();
    }

    root.addEventListener('submit', async (event) => {
      event.preventDefault();
      const body = new URLSearchParams(new FormData(event.target, event.submitter));
      const buttons = root.querySelectorAll('button');
      for (const button of buttons) button.disabled = true;
      await show(body).catch(showFailure);
      for (const button of buttons) button.disabled = false;
    });
    await show().catch(showFailure);

    return {
      mount: (at) => (typeof at === 'string' ? document.querySelector(at) : at).append(root),
      unmount: () => root.remove(),
      destroy: () => root.remove(),
    };
  }

  function unsupported() {
    throw new Error('The stand-in for Stripe.js knows only embedded checkout.');
  }

  // The React components look for these four, to tell that they were given a Stripe object.
  window.Stripe = () => ({
    createEmbeddedCheckoutPage,
    elements: unsupported,
    createToken: unsupported,
    createPaymentMethod: unsupported,
    confirmCardPayment: unsupported,
  });
  window.Stripe.version = '${API_VERSION.split('.')[1]}';
})();
`;
