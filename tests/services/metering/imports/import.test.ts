import { expect, it } from 'vitest';
import { appForTest, useApp } from '@/tests/support/app';
import { outcome, SERVICE_KEY } from '@/tests/support/http';
import { sql } from '@/tests/support/postgres';
import { counts, importer, IMPORTS, ledger, lines, upload } from './support';

// It is 10 April 2026, so March is closed.
const app = useApp({ worker: false });

it('reads the columns in any order and case, for several organizations', async () => {
  const [a, b] = [await app.createOrganization(), await app.createOrganization()];
  const file = lines(
    'Quantity,ORGANIZATION_ID,Note,Operation,meter,TimeStamp,ID',
    `5,${a.id},x,Chat,LLM_Tokens,2026-04-02T10:00:00+02:00,e1`,
    `7,${b.id},y,,llm_tokens,2026-04-03 09:30,e1`,
  );
  const { body } = await upload(app.service, file);
  expect(body).toMatchObject({ accepted: 2, errors: [], file: { ignored_columns: ['Note'] } });
  expect(await ledger(app, a)).toMatchObject([
    { id: 'e1', operation: 'chat', quantity: 5n, occurredAt: new Date('2026-04-02T08:00Z') },
  ]);
  expect(await ledger(app, b)).toMatchObject([{ occurredAt: new Date('2026-04-03T09:30Z') }]);
});

it('sums quantity columns, whether listed with commas or one by one', async () => {
  const { org, send, stored } = await importer(app);
  const file = lines('When,In,Out', '2026-04-02 18:15:46.6809900,374,44', '2026-04-03,0,9');
  await send(file, { timestamp_column: 'when', quantity_column: 'In,Out' });
  expect(await stored()).toEqual([
    ['2026-04-02T18:15:46.680Z', 418],
    ['2026-04-03T00:00:00.000Z', 9],
  ]);
  const query = `organization_id=${org.id}&meter=llm_tokens&timestamp_column=When&quantity_column=In&quantity_column=Out`;
  expect(counts(await upload(app.service, file, query))).toEqual([0, 2, 0]);
});

it('dates rows with no time now, past the rate limit, and once', async () => {
  const { send, stored } = await importer(app, 'free');
  const file = (day) => lines('quantity,batch', ...Array(30).fill(`1,${day}`));
  const options = { meter: 'api_requests' };
  expect(counts(await send(file('mon'), options))).toEqual([30, 0, 0]);
  expect(counts(await send(file('mon'), options))).toEqual([0, 30, 0]);
  expect(counts(await send(file('tue'), options))).toEqual([30, 0, 0]);
  expect((await stored())[0]).toEqual(['2026-04-10T12:00:00.000Z', 1]);
});

it('bills open months, and keeps closed ones only as unbilled history', async () => {
  const { org, send } = await importer(app, 'payg');
  const file = lines('timestamp,quantity', '2023-11-16,9000000', '2026-04-01,100000');
  const refusing = await send(file);
  expect(refusing.body.errors).toMatchObject([{ line: 2, code: 'PERIOD_FINALIZED' }]);
  expect(refusing.body.errors[0].message).toContain('history=true');

  expect(counts(await send(file, { history: true }))).toEqual([1, 1, 0]);
  expect(await ledger(app, org)).toMatchObject([
    { mode: 'history', units: 9_000_000n, chargeNanos: 0n },
    { mode: 'live', chargeNanos: 1_000_000_000n },
  ]);
});

it('gives the gauge as the reason why its old rows are refused', async () => {
  const { send } = await importer(app);
  for (const history of [false, true]) {
    const { body } = await send('timestamp,quantity\n2026-01-05,2', { meter: 'projects', history });
    expect(body.errors[0].message).toContain('projects is a gauge');
    expect(body.errors[0].message).not.toContain('history=true');
  }
});

it('meters in file order up to the cap, and adds the rest once it is raised', async () => {
  const { org, send } = await importer(app, 'payg');
  const cap = (usd) =>
    org.billing.post('/api/v1/billing/budget', { monthly_cap_usd: usd, hard_cap: true });
  await cap(12.01);
  // 1,500 rows of one cent, of which the 1,201st costs two.
  const rows = Array.from({ length: 1500 }, (_, index) => (index === 1200 ? 2000 : 1000));
  const file = lines('quantity', ...rows);
  const { body } = await send(file);
  expect(body).toMatchObject({ accepted: 1201, refused_by_code: { BUDGET_HARD_CAP_HIT: 299 } });
  expect(body.errors).toHaveLength(100);
  expect(body.errors.slice(0, 2).map(({ line }) => line)).toEqual([1202, 1204]);

  await cap(100);
  expect(counts(await send(file))).toEqual([299, 1201, 0]);
  expect((await org.meter('llm_tokens')).charge_usd).toBe(15.01);
});

it('counts a file once when it is imported twice at the same time', async () => {
  const { org, send } = await importer(app);
  const file = lines('quantity', ...Array(1500).fill(2));
  const both = await Promise.all([send(file), send(file)]);
  expect(both[0].body.accepted + both[1].body.accepted).toBe(1500);
  expect((await org.meter('llm_tokens')).used).toBe(3000);
});

it('finishes, when sent again, a file that the database cut short', async () => {
  const own = await appForTest({ worker: false, env: { LOG_LEVEL: 'silent' } });
  const { org, send } = await importer(own, 'payg');
  // 1,100 rows of one cent, with neither ids nor times. The second thousand cannot be stored.
  const file = lines('quantity', ...Array(1100).fill(1000));
  await sql(
    own.ctx.databaseUrl,
    `CREATE FUNCTION full_disk() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RAISE disk_full; END $$;
     CREATE TRIGGER full_disk BEFORE INSERT ON usage_events
       FOR EACH ROW WHEN (NEW.id ~ '_1050$') EXECUTE FUNCTION full_disk()`,
  );
  const cutShort = await send(file);
  expect(outcome(cutShort)).toBe('503 SERVICE_UNAVAILABLE');
  expect(cutShort.body.error.message).toContain('after 1,000 of 1,100 rows');
  expect((await org.meter('llm_tokens')).charge_usd).toBe(10);

  await sql(own.ctx.databaseUrl, 'DROP TRIGGER full_disk ON usage_events');
  await own.setClock('2026-04-11T00:00:00Z');
  expect(counts(await send(file))).toEqual([100, 1000, 0]);
  expect((await org.meter('llm_tokens')).charge_usd).toBe(11);
});

it('is in the audit log and the list of imports, which a preview is not', async () => {
  const { org, send, stored } = await importer(app);
  const file = lines('timestamp,quantity', '2026-03-31,4', '2026-04-01,5', '2026-04-02,6');
  const { body } = await send(file, { history: true }, `${IMPORTS}/preview`);
  expect(body.totals).toMatchObject([
    { month: '2026-03', meter: 'llm_tokens', rows: 1, quantity: 4, treatment: 'history' },
    { month: '2026-04', meter: 'llm_tokens', rows: 2, quantity: 11, treatment: 'metered' },
  ]);
  expect(await stored()).toEqual([]);

  const { import_id } = (await send(file, { file_name: 'april.csv' })).body;
  const entries = await app.ctx.db.auditEntry.findMany({
    where: { organizationId: org.id, action: { startsWith: 'import' } },
    orderBy: { id: 'asc' },
  });
  expect(entries).toMatchObject([
    { action: 'import.started', actorType: 'service', after: { rows: 3 } },
    { action: 'import.finished', after: { accepted: 2, duplicate: 0, refused: 1 } },
  ]);
  expect(entries.map(({ target }) => target)).toEqual([import_id, import_id]);
  expect((await app.service.get(IMPORTS)).body.imports[0]).toMatchObject({
    import_id,
    started_at: '2026-04-10T12:00:00.000Z',
    actor: { type: 'service' },
    options: { file_name: 'april.csv' },
    organization_id: org.id,
    meters: ['llm_tokens'],
    first_timestamp: '2026-03-31T00:00:00.000Z',
    last_timestamp: '2026-04-02T00:00:00.000Z',
    rows: 3,
    accepted: 2,
    refused: 1,
  });
});

it('streams progress, then the result or the error', async () => {
  const stream = async (file) => {
    const response = await fetch(`${app.url}${IMPORTS}?meter=fcu&organization_id=${id}`, {
      method: 'POST',
      headers: { authorization: `Bearer ${SERVICE_KEY}`, accept: 'application/x-ndjson' },
      body: file,
    });
    return (await response.text()).trim().split('\n').map(JSON.parse);
  };
  const { id } = await app.createOrganization();
  const steps = await stream(lines('quantity', ...Array(2000).fill(1)));
  expect(steps).toContainEqual({ progress: { phase: 'storing', rows: 1000, share: 0.5 } });
  expect(steps.at(-1).result.accepted).toBe(2000);
  expect((await stream('quantity\nx')).at(-1).error.code).toBe('IMPORT_INVALID');
});
