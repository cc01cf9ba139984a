/**
 * Where an answer differs from the release's on purpose. `field` is tested against text such as
 * "busy /api/v1/billing/meters .meters.0.remaining". `was` and `is` are values, or patterns.
 */
export const CORRECTIONS = [];
