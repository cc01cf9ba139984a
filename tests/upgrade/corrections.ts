/**
 * Where an answer differs from the release's on purpose. `field` is tested against text such as
 * "busy /api/v1/billing/meters .meters.0.remaining". `was` and `is` are values, or patterns;
 * `is` may also be a function of what it was.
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
    name: 'So 1M FCU are left, and the forecast no longer calls the allowance used up',
    field: /^busy \S*forecast \.(outlook|runs_out_at|recommendation)$/,
    was: /exceeded|2026-04-14|is used up/,
    is: /at_risk|^null$|within the allowance/,
  },
  {
    name: 'And the top of the range of spend is their $3 lower, down to the $6 spent',
    field: /^busy \S*forecast\/spend .*high_usd$/,
    is: (was) => Math.max(6, Number((was - 3).toFixed(9))),
  },
  {
    name: '21M of 22M FCU bear out the alert at 90%, not the one at 100%',
    field: /^busy \S*billing\/alerts \.alerts\.0\.(id|threshold_pct|limit|title)$/,
    was: /^(alert_\w+|100|20000000|.* is used up)$/,
    is: /^(alert_\w+|90|22000000|.* 90% of .*)$/,
  },
  {
    name: 'The tokens run out at 2.55M',
    field: /^busy .*alerts\.1\.limit$/,
    was: 2_500_000,
    is: 2_550_000,
  },
  { name: 'Of which 2.06M are 80.8%', field: /^busy .*\.percent_used$/, was: 82.4, is: 80.8 },
  { name: 'Or 80.7%, rounded down', field: /^busy .*\.current_percent$/, was: 82.4, is: 80.7 },
  {
    name: "An alert tells its own figures from today's, and explains billed units",
    field: /^busy .*alerts\.\d\.message$/,
    was: /used\. Usage past/,
    is: /when this was raised, and .* now\. The .* billed before this allowance began/,
  },
  {
    name: "Advice leaves out a test key's tokens, which came to 3 cents",
    field: /^busy \S*advice \.plans\.[12]\..*_cents$/,
    is: (was) => was - 3,
  },
  { name: 'The same', field: /^busy \S*advice \.saving_cents$/, was: 4793, is: 4796 },
  {
    name: 'The same',
    field: /^busy \S*advice \.(summary|plans\.0\.limits_passed\.1)$/,
    was: /\$47\.93|2,062,880/,
    is: /\$47\.96|2,059,000/,
  },
  {
    name: 'A month of imported history has nothing to finalize',
    field: /\.unfinalized_months\.0$/,
    was: '2025-11',
    is: undefined,
  },
  { name: 'The same', field: /\.unfinalized_months\.length$/, was: 1, is: 0 },
];
