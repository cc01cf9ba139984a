import fs from 'node:fs';
import path from 'node:path';
import { PROJECT_ROOT } from '@/tests/support/postgres';
import { expect } from './fixtures';

const PORTAL = ['', '/usage', '/budget', '/plan', '/invoices', '/developers', '/activity'];

/** Read from the folders, so that a new page cannot be left out. Those with an id come last. */
export function routesIn(group) {
  return fs
    .readdirSync(path.join(PROJECT_ROOT, 'app', group), { recursive: true })
    .filter((file) => path.basename(file) === 'page.tsx')
    .map((file) => `/${path.dirname(file).replaceAll(path.sep, '/')}`.replace(/\/\[\[.*/, ''))
    .sort((a, b) => a.includes('[') - b.includes('['));
}

/** Every admin page, with its parameters filled in. */
export function adminPages({ catalog, organizationId }) {
  return routesIn('(admin)').flatMap((route) => {
    const list = /(\w+)\/edit\/\[key\]/.exec(route)?.[1];
    if (!list) return route.replace('[id]', encodeURIComponent(organizationId));
    return catalog[list].slice(-1).map(({ key }) => route.replace('[key]', key));
  });
}

export async function expectPortalToRender(session, more = []) {
  await expectToRender(session, [
    '/pricing',
    ...PORTAL.map((page) => `/dashboard${page}`),
    ...more,
  ]);
}

/** A panel that throws leaves the status at 200, with a mark in the markup or the page's data. */
export async function expectToRender(session, addresses) {
  for (const address of addresses) {
    const { status, body } = await session.get(address);
    expect(status, address).toBe(200);
    const faults = /data-dgst|:E\{\\"digest|\bNaN\b|>undefined|Invalid Date/g;
    expect(body.match(faults), address).toBeNull();
  }
}
