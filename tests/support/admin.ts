import { expect } from 'vitest';
import { ensureCustomer } from '@/lib/services/billing/checkout/ensure-customer';
import { changePlan } from '@/lib/services/billing/subscription/change-plan';
import { stripeOf } from './stripe';

export const ADMIN = '/api/v1/admin';
export const CATALOG = `${ADMIN}/catalog`;

export const organizationPath = ({ id }) => `${ADMIN}/organizations/${encodeURIComponent(id)}`;

export const readCatalog = async (app) => (await app.service.get(CATALOG)).body;

/** Makes a catalog edit from the current version. */
export async function edit(app, method, path, body?, { dryRun = false } = {}) {
  const { version } = await readCatalog(app);
  return app.service.send(method, `${CATALOG}${path}?version=${version}&dry_run=${dryRun}`, body);
}

/** Changes fields of "plans/free", say. `change` may be a function that alters the item. */
export async function editItem(app, path, change, options?) {
  const [list, key] = path.split('/');
  const item = (await readCatalog(app)).catalog[list].find((candidate) => candidate.key === key);
  if (typeof change === 'function') change(item);
  else Object.assign(item, change);
  return edit(app, 'PUT', `/${path}`, item, options);
}

export function editLimit(app, plan, meter, fields, options?) {
  const change = ({ allowances }) => Object.assign(allowances[meter], fields);
  return editItem(app, `plans/${plan}`, change, options);
}

/** A real subscription at the simulator, paid with a good card. */
export async function subscribe(app, org, choice) {
  const stripe = stripeOf(app);
  const customerId = await ensureCustomer(app.ctx, org.id);
  await stripe.setCard(customerId, 'ok');
  const { outcome } = await changePlan(app.ctx, { type: 'system' }, org.id, choice);
  expect(outcome).toBe('started');
  await stripe.settle();
  return customerId;
}

export async function auditOf(app, query = '') {
  return (await app.service.get(`${ADMIN}/audit?${query}`)).body.entries;
}

/** Changes as "subject: before → after". */
export function sentences({ changes }) {
  return changes.map(({ text }) => `${text.subject}: ${text.before} → ${text.after}`);
}
