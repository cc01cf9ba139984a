import { defineRoute } from '@/lib/api/define-route';
import { cardFormSchema } from '@/lib/sandbox/stripe/pages/card-form';
import { invoicePage } from '@/lib/sandbox/stripe/pages/invoice';
import { FORM, PAGE, readForm } from '@/lib/sandbox/stripe/pages/declaration';
import { stripeSimulator } from '@/lib/sandbox/stripe/simulator';

export const GET = defineRoute({
  ...PAGE,
  route: 'GET /api/sandbox/stripe/invoices/{id}',
  summary: 'Show the simulated invoice page',
  handle: ({ ctx, params, request }) => invoicePage(stripeSimulator(ctx), params.id, request.url),
});

export const POST = defineRoute({
  ...FORM,
  route: 'POST /api/sandbox/stripe/invoices/{id}',
  summary: 'Pay on the simulated invoice page',
  handle: async ({ ctx, params, request }) =>
    invoicePage(
      stripeSimulator(ctx),
      params.id,
      request.url,
      await readForm(request, cardFormSchema),
    ),
});
