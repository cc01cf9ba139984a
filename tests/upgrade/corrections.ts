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
  {
    name: 'The 1M FCU billed before the upgrade do not use up the new allowance',
    field: /^busy .*(meters\.0|fcu)\.remaining$/,
    was: 0,
    is: 1_000_000,
  },
  {
    name: 'Nor do the 50,000 tokens',
    field: /^busy .*((meters\.1|llm_tokens|token_quota)\.remaining|remaining_llm_tokens)$/,
    was: 390_000,
    is: 440_000,
  },
  {
    name: 'A month of imported history has nothing to finalize',
    field: /\.unfinalized_months\.0$/,
    was: '2025-11',
    is: undefined,
  },
  { name: 'The same', field: /\.unfinalized_months\.length$/, was: 1, is: 0 },
];
