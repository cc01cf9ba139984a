// Notes each request's parameters as the SDK gets them, before form encoding makes them all text.
// `scripts/check-stripe-requests.ts` then compiles the notes against the SDK's types.
import fs from 'node:fs';
import path from 'node:path';
import Stripe from 'stripe';
import { expect } from 'vitest';

/** It sends wrong requests on purpose, to see the simulator refuse them. */
const EXEMPT = 'simulator-strictness.test.ts';
const RECORDED = Symbol.for('stripe requests are recorded');

export function recordStripeRequests(file) {
  if (Stripe[RECORDED]) return;
  Stripe[RECORDED] = true;
  const seen = new Set();
  const record = (method, args) => {
    const test = path.basename(expect.getState().testPath ?? '');
    const shape = JSON.stringify([method, args], withoutValues);
    if (test === EXEMPT || seen.has(method + shape)) return;
    seen.add(method + shape);
    fs.appendFileSync(file, `${JSON.stringify({ test, method, args })}\n`);
  };
  wrap(new Stripe('sk_test_unused').v1, 'v1', record);
}

/** Requests that differ only in ids and amounts have one shape. A word may be an enum's value. */
function withoutValues(_, value) {
  if (typeof value === 'number') return 0;
  return typeof value === 'string' && !/^[a-z_.]*$/.test(value) ? '?' : value;
}

function wrap(holder, name, record) {
  if (holder instanceof Stripe.StripeResource) {
    const methods = Object.getPrototypeOf(holder);
    for (const key of Object.getOwnPropertyNames(methods).filter((key) => key !== 'constructor')) {
      const send = methods[key];
      methods[key] = function (...args) {
        record(`${name}.${key}`, args.slice(0, args.findLastIndex((arg) => arg !== undefined) + 1));
        return send.apply(this, args);
      };
    }
    return;
  }
  for (const [key, child] of Object.entries(holder)) {
    if (typeof child === 'object' && child && !(child instanceof Stripe))
      wrap(child, `${name}.${key}`, record);
  }
}
