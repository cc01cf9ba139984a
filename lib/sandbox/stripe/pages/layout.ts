import { formatCents, formatDate } from '@/lib/domain/format';
import { html, type Html } from './html';
import { STYLES } from './styles';

const HEADERS = {
  // With a referrer from another site, Clerk would send the returning user through a handshake.
  'referrer-policy': 'no-referrer',
  'x-content-type-options': 'nosniff',
  'content-security-policy':
    "default-src 'none'; style-src 'unsafe-inline'; img-src data:; frame-ancestors 'none'",
};

const MARK = html`<p class="mark">
  <strong>Simulated Stripe.</strong> Only test cards work here, and no money moves.
</p>`;

export function dateOf(seconds: number): string {
  return formatDate(new Date(seconds * 1000));
}

export function amountRow(label: string, cents: number, kind = ''): Html {
  return html`<p class="row ${kind}"><span>${label}</span><span>${formatCents(cents)}</span></p>`;
}

function respond({ markup }: Html): Response {
  return new Response(markup, {
    headers: { ...HEADERS, 'content-type': 'text/html; charset=utf-8' },
  });
}

export function page(title: string, content: Html): Response {
  return respond(
    html`<!doctype html>
      <html lang="en">
        <head>
          <meta name="viewport" content="width=device-width, initial-scale=1" />
          <meta name="color-scheme" content="light dark" />
          <link rel="icon" href="data:," />
          <title>${title} (simulated)</title>
          ${STYLES}
        </head>
        <body>
          <main class="simulated">
            ${MARK}
            <h1>${title}</h1>
            ${content}
          </main>
        </body>
      </html>`,
  );
}

/** For the stand-in for Stripe.js to put into the portal's own page. */
export function fragment(content: Html): Response {
  return respond(
    html`${STYLES}
      <div class="simulated">${MARK}${content}</div>`,
  );
}

export function redirect(location: string): Response {
  return new Response(null, {
    status: 303,
    headers: { ...HEADERS, location: new URL(location).href },
  });
}
