import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { useApp } from '@/tests/support/app';
import { outcome } from '@/tests/support/http';
import { PROJECT_ROOT, sql } from '@/tests/support/postgres';
import { ROUTE_FILES } from '@/tests/support/route-server';
import {
  auditOf,
  editLimit,
  organizationPath,
  readCatalog,
  sentences,
  subscribe,
} from '@/tests/support/admin';

const ACTIVITY = '/api/v1/billing/activity';

describe('the audit log', () => {
  const app = useApp();

  test('it tells an organization who changed its plan, terms, budget, keys and webhooks', async () => {
    const [org, other] = [await app.createOrganization(), await app.createOrganization()];
    const identity = {
      userId: 'user_staff',
      userName: 'Support lead',
      organizationId: other.id,
      organizationName: 'Operator',
      role: 'viewer',
      systemAdmin: true,
    };
    const staff = app.as(await app.ctx.sessions.issue(identity));
    await subscribe(app, org, { planKey: 'pro' });
    await staff.put(`${organizationPath(org)}/features/sla`, { value: true });
    await org.billing.post('/api/v1/billing/budget', { monthly_cap_usd: 17.99 });
    await org.billing.post('/api/v1/billing/budget', { monthly_cap_usd: 25, hard_cap: true });
    const { body: key } = await org.admin.post('/api/v1/billing/keys', { name: 'CI' });
    await org.admin.delete(`/api/v1/billing/keys/${key.id}`);
    const { body: hook } = await org.admin.post('/api/v1/webhooks', {
      url: `${app.url}/unused`,
      events: ['invoice_failed'],
    });

    const { entries } = (await org.admin.get(`${ACTIVITY}?limit=200`)).body;
    const latest = (action) => entries.find((entry) => entry.action === action);
    expect(sentences(latest('plan.changed'))).toEqual(['Plan: Free → Pro']);
    expect(sentences(latest('overrides.changed'))).toEqual(['99.9% uptime SLA: As the plan → Yes']);
    expect(sentences(latest('budget.set')).sort()).toEqual([
      'Hard cap: No → Yes',
      'Monthly cap: $17.99 → $25.00',
    ]);
    expect(latest('budget.set').actor).toMatchObject({ type: 'api_key', name: 'billing' });
    expect(latest('key.revoked')).toMatchObject({
      target: key.id,
      before: { name: 'CI' },
      actor: { type: 'session' },
    });
    expect(latest('webhook.created').after.origin).toBe(app.url);
    expect(new Set(entries.map((entry) => entry.organization_id))).toEqual(new Set([org.id]));
    for (const secret of [key.key, hook.secret]) {
      expect(secret.length).toBeGreaterThan(20);
      expect(JSON.stringify(entries)).not.toContain(secret);
    }

    // Only admins learn which of the operator's staff it was.
    expect(latest('overrides.changed').actor).toEqual({ type: 'admin', id: null, name: null });
    const [seenByAdmins] = await auditOf(app, `organization_id=${org.id}&topic=overrides`);
    expect(seenByAdmins.actor).toEqual({ type: 'admin', id: 'user_staff', name: 'Support lead' });
    expect(outcome(await org.member.get(ACTIVITY))).toBe('403 FORBIDDEN');
    expect(outcome(await org.admin.get(`${ACTIVITY}?organization_id=${other.id}`))).toBe(
      '404 NOT_FOUND',
    );
  });

  test('its pages leave out and repeat nothing while entries are added', async () => {
    const org = await app.createOrganization();
    const all = (await org.admin.get(ACTIVITY)).body.entries.map(({ id }) => id);
    expect(all).toHaveLength(5);
    const paged = [];
    for (let next = ''; next !== null;) {
      const { body } = await org.admin.get(`${ACTIVITY}?limit=2${next && `&before=${next}`}`);
      paged.push(...body.entries.map(({ id }) => id));
      next = body.next;
      await org.billing.post('/api/v1/billing/budget', { monthly_cap_usd: paged.length });
    }
    expect(paged).toEqual(all);
  });

  test('a change whose entry cannot be written does not happen', async () => {
    const org = await app.createOrganization();
    const catalog = await readCatalog(app);
    const run = (text) => sql(app.ctx.databaseUrl, text);
    await run('ALTER TABLE audit_entries ADD CONSTRAINT broken CHECK (false) NOT VALID');
    const level = app.ctx.log.level;
    app.ctx.log.level = 'silent';
    const answers = [
      await editLimit(app, 'free', 'fcu', { limit: 1 }),
      await app.service.put(`${organizationPath(org)}/allowances/fcu`, { limit: 2 }),
    ];
    app.ctx.log.level = level;
    await run('ALTER TABLE audit_entries DROP CONSTRAINT broken');
    expect(answers.map(({ status }) => status)).toEqual([500, 500]);
    expect(await readCatalog(app)).toEqual(catalog);
    expect((await org.meter('fcu')).limit).toBe(10_000);
  });

  test("every admin route refuses an organization's own admin, even about itself", async () => {
    const org = await app.createOrganization();
    const files = Object.entries(ROUTE_FILES).filter(([file]) => file.includes('/api/v1/admin/'));
    const handlers = (await Promise.all(files.map(([, load]) => load()))).flatMap(Object.values);
    expect(handlers.length).toBeGreaterThan(30);
    for (const { declaration } of handlers) {
      const [method, template] = declaration.route.split(' ');
      const path = template.replace('{id}', org.id).replace(/\{\w+\}/g, 'free');
      const answers = [org.admin, org.account_admin, app.anonymous].map((client) =>
        client.send(method, path),
      );
      expect((await Promise.all(answers)).map(outcome), declaration.route).toEqual([
        '403 FORBIDDEN',
        '403 FORBIDDEN',
        '401 UNAUTHENTICATED',
      ]);
    }
  });
});

// A navigation in the browser renders a page without its layout.
test('each admin page checks for itself who is asking', () => {
  const folder = `${PROJECT_ROOT}/app/(admin)`;
  const pages = fs
    .readdirSync(folder, { recursive: true })
    .filter((file) => file.endsWith('page.tsx'));
  expect(pages.length).toBeGreaterThan(15);
  for (const page of pages)
    expect(fs.readFileSync(`${folder}/${page}`, 'utf8'), page).toContain('await requireAdmin()');
});
