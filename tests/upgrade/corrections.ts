/**
 * Where an answer differs from the release's on purpose. `field` is tested against text such as
 * "busy /api/v1/billing/meters .meters.0.remaining". `was` and `is` are values, or patterns.
 */
export const CORRECTIONS = [
  {
    name: 'Links that Stripe lets expire are renewed',
    field: /\.(stripe_invoice_url|pdf_url|invoice_url|invoice_pdf)$/,
    was: /\/invoices\/in_\w+$/,
    is: /\/invoices\/in_\w+\?until=\d+$/,
  },
];
