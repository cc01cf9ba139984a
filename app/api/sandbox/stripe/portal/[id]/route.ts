import { defineRoute } from '@/lib/api/define-route';
import { portalPage, portalFormSchema } from '@/lib/sandbox/stripe/pages/portal';
import { FORM, PAGE, readForm } from '@/lib/sandbox/stripe/pages/declaration';
import { stripeSimulator } from '@/lib/sandbox/stripe/simulator';

export const GET = defineRoute({
  ...PAGE,
  route: 'GET /api/sandbox/stripe/portal/{id}',
  summary: 'Show the simulated billing portal page',
  handle: ({ ctx, params }) => portalPage(stripeSimulator(ctx), params.id),
});

export const POST = defineRoute({
  ...FORM,
  route: 'POST /api/sandbox/stripe/portal/{id}',
  summary: 'Change the card or cancel on the simulated billing portal page',
  handle: async ({ ctx, params, request }) =>
    portalPage(stripeSimulator(ctx), params.id, await readForm(request, portalFormSchema)),
});
