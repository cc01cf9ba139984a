import pg from 'pg';
import { describe, expect, test } from 'vitest';
import { lockOrganization } from '@/lib/services/accounts/organizations/lock-organization';
import { applyCommands } from '@/lib/services/metering/decide-and-store';
import { appForTest, useApp } from '@/tests/support/app';
import { outcome } from '@/tests/support/http';
import { sql } from '@/tests/support/postgres';
import { edit, editItem, organizationPath, readCatalog, subscribe } from '@/tests/support/admin';

describe('edits that would corrupt what is stored', () => {
  const app = useApp();

  async function expectRefused(makeEdit, reason) {
    const before = await readCatalog(app);
    const answer = await makeEdit();
    expect(outcome(answer)).toBe('409 CATALOG_IN_USE');
    expect(answer.body.error.message).toMatch(reason);
    expect(await readCatalog(app)).toEqual(before);
  }

  const addMeter = (key) =>
    edit(app, 'POST', '/meters', { key, name: key, unit: 'units', kind: 'monthly' });

  test("a used meter's kind is fixed, and the preview says so too", async () => {
    expect(outcome(await editItem(app, 'meters/messages', { kind: 'monthly' }))).toBe('200');
    const org = await app.createOrganization();
    await org.track('messages', 1);
    const reason = `The meter "messages" cannot change from monthly to daily: the organization ${org.id} has usage of it on record. Archive it and add a new meter.`;
    await expectRefused(() => editItem(app, 'meters/messages', { kind: 'daily' }), reason);
    await expectRefused(
      () => editItem(app, 'meters/messages', { kind: 'daily' }, { dryRun: true }),
      reason,
    );
    await expectRefused(() => edit(app, 'DELETE', '/meters/messages'), /Archive it instead/);
  });

  test('an operation that is used or held stays, and an unused one may go', async () => {
    const org = await app.createOrganization();
    await org.track('fcu', 1, { operation: 'add' });
    await org.ingest.post('/api/v1/billing/holds', { id: 'h', meter: 'fcu', operation: 'rotate' });
    const remove = (name) => () =>
      editItem(
        app,
        'meters/fcu',
        (meter) => (meter.operations = meter.operations.filter(({ key }) => key !== name)),
      );
    await expectRefused(remove('add'), /operation "add"/);
    await expectRefused(remove('rotate'), /operation "rotate"/);
    expect(outcome(await remove('negate')())).toBe('200');
  });

  test('a meter with only a hold stays', async () => {
    const org = await app.createOrganization();
    await org.ingest.post('/api/v1/billing/holds', { id: 'h', meter: 'transactions' });
    await expectRefused(() => edit(app, 'DELETE', '/meters/transactions'), /has usage/);
  });

  test('no edit leaves an override that makes no sense', async () => {
    const path = organizationPath(await app.createOrganization());
    await addMeter('calls');
    await app.service.put(`${path}/allowances/calls`, { policy: 'bill' });
    await app.service.put(`${path}/features/sla`, { value: false });
    await expectRefused(() => edit(app, 'DELETE', '/meters/calls'), /has an override/);
    await expectRefused(() => editItem(app, 'meters/calls', { kind: 'gauge' }), /cannot be billed/);
    await expectRefused(() => edit(app, 'DELETE', '/features/sla'), /has an override/);
    await expectRefused(() => editItem(app, 'features/sla', { kind: 'number' }), /its kind/);

    await app.service.delete(`${path}/allowances/calls`);
    await app.service.delete(`${path}/features/sla`);
    expect(outcome(await edit(app, 'DELETE', '/meters/calls'))).toBe('200');
    expect(outcome(await editItem(app, 'features/sla', { kind: 'number' }))).toBe('200');
  });

  test('a plan stays while a subscription, a coming downgrade or an assignment names it', async () => {
    const [subscriber, managed] = [await app.createOrganization(), await app.createOrganization()];
    await subscribe(app, subscriber, { planKey: 'scale' });
    await subscriber.admin.post('/api/v1/billing/subscribe', {
      plan: 'pro',
      email: 'buyer@example.com',
    });
    await app.service.put(`${organizationPath(managed)}/managed-plan`, { plan: 'enterprise' });
    for (const key of ['scale', 'pro', 'enterprise']) {
      await expectRefused(
        () => edit(app, 'DELETE', `/plans/${key}`),
        `plan "${key}" cannot be removed`,
      );
    }
    await expectRefused(() => editItem(app, 'plans/scale', { per_seat: true }), /is subscribed/);
    expect(outcome(await edit(app, 'DELETE', '/plans/payg'))).toBe('200');
  });

  test('a plan stays while a checkout that may be for it can still be paid', async () => {
    const checkOut = async (plan) => {
      const org = await app.createOrganization();
      const { body } = await org.admin.post('/api/v1/billing/subscribe', {
        plan,
        email: 'buyer@example.com',
      });
      expect(body.checkout_url).toBeTruthy();
    };
    await checkOut('starter');
    await editItem(app, 'plans/starter', { archived: true });
    await expectRefused(() => edit(app, 'DELETE', '/plans/starter'), /has a checkout open/);
    await app.setClock('2026-04-11T12:00:01Z');
    await checkOut('pro');
    expect(outcome(await edit(app, 'DELETE', '/plans/starter'))).toBe('200');
  });

  /** Decides a meter's first event, and runs `meanwhile` before that commits. */
  async function duringFirstEvent(meterKey, meanwhile) {
    await addMeter(meterKey);
    const org = await app.createOrganization();
    await editItem(app, 'plans/free', ({ allowances }) => (allowances[meterKey] = { limit: 9 }));
    const usage = {
      id: 'first',
      meterKey,
      operation: '',
      quantity: 1,
      mode: 'live',
      apiKeyId: '',
      trusted: true,
    };
    await app.ctx.db.$transaction(async (tx) => {
      const verdicts = await applyCommands(
        app.ctx,
        tx,
        new Map([[org.id, [{ type: 'record', usage }]]]),
      );
      expect(verdicts.get(org.id)[0].status).toBe('accepted');
      await meanwhile();
    });
  }

  test("an edit waits for a meter's first event that is not yet committed, and is refused", async () => {
    let answer;
    await duringFirstEvent('racing', async () => {
      answer = editItem(app, 'meters/racing', { kind: 'daily' });
      const fences = () => sql(app.ctx.databaseUrl, 'SELECT FROM usage_fences');
      await expect.poll(fences, { interval: 10 }).toHaveLength(1);
    });
    expect(outcome(await answer)).toBe('409 CATALOG_IN_USE');
  });

  test('while an edit removes a meter, only events on that meter are put off', async () => {
    await addMeter('leaving');
    const org = await app.createOrganization();
    const url = app.ctx.databaseUrl;
    const blocker = new pg.Client(url);
    await blocker.connect();
    await blocker.query('BEGIN; LOCK audit_entries IN SHARE MODE');
    const answer = edit(app, 'DELETE', '/meters/leaving');
    try {
      // By then the edit holds all that it takes, and is about to commit.
      const waiting =
        "SELECT FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'";
      await expect.poll(() => sql(url, waiting), { interval: 10 }).toHaveLength(1);
      expect(outcome(await org.track('fcu', 1))).toBe('200');
      expect(outcome(await org.track('leaving', 1))).toBe('503 SERVICE_UNAVAILABLE');
    } finally {
      await blocker.end();
    }
    expect(outcome(await answer)).toBe('200');
    expect(outcome(await org.track('leaving', 1))).toBe('400 VALIDATION_FAILED');
  });

  test('a plan is not removed under a change to it that is not yet committed', async () => {
    // Its own, since any open checkout would have the edit refused at once.
    const app = await appForTest();
    const { plans } = (await readCatalog(app)).catalog;
    const plan = { ...plans.find(({ key }) => key === 'pro'), key: 'brief', name: 'Brief' };
    expect(outcome(await edit(app, 'POST', '/plans', plan))).toBe('200');
    const org = await app.createOrganization();
    let answer;
    await app.ctx.db.$transaction(async (tx) => {
      await lockOrganization(tx, org.id);
      await tx.organization.update({ where: { id: org.id }, data: { planKey: 'brief' } });
      answer = edit(app, 'DELETE', '/plans/brief');
      const waiting =
        "SELECT FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'advisory'";
      await expect.poll(() => sql(app.ctx.databaseUrl, waiting), { interval: 10 }).toHaveLength(1);
    });
    expect(outcome(await answer)).toBe('409 CATALOG_IN_USE');
  });

  test('behind long work such an edit gives up, while a plain edit never waits', async () => {
    await duringFirstEvent('slow', async () => {
      expect(outcome(await editItem(app, 'meters/slow', { name: 'Renamed' }))).toBe('200');
      const answer = await edit(app, 'DELETE', '/meters/slow');
      expect(outcome(answer)).toBe('503 SERVICE_UNAVAILABLE');
      expect(answer.body.error.message).toMatch(/must wait for running work/);
    });
  });
});
