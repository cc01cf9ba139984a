import { Redis } from 'ioredis';
import { expect, onTestFinished, test } from 'vitest';
import {
  CONSUMER_GROUP,
  consumeStream,
  EVENT_STREAM,
  RESULT_STREAM,
} from '@/lib/services/metering/stream/consume-stream';
import { appForTest } from '@/tests/support/app';
import { lockOrganizations } from '@/tests/support/faults';
import { sql } from '@/tests/support/postgres';
import { describeWithRedis, redisForTest } from '@/tests/support/redis';

async function setUp(plan?) {
  const server = await redisForTest();
  const app = await appForTest({ env: { LOG_LEVEL: 'silent' } });
  const org = await app.createOrganization({ plan });
  const redis = new Redis(server.url, { protocol: 2 }).on('error', () => {});
  onTestFinished(() => redis.disconnect());
  return {
    server,
    app,
    org,
    redis,
    async consume(options?) {
      const consumer = await consumeStream(app.ctx, server.url, options);
      onTestFinished(consumer.stop);
    },
    add: (id, quantity, { id: organization_id } = org) =>
      redis.xadd(
        EVENT_STREAM,
        '*',
        'event',
        JSON.stringify({ id, meter: 'fcu', quantity, organization_id }),
      ),
    pending: async () => (await redis.xpending(EVENT_STREAM, CONSUMER_GROUP))[0],
    used: async () => (await org.meter('fcu')).used,
    results: async () =>
      (await redis.xrange(RESULT_STREAM, '-', '+')).map(([, fields]) =>
        Object.fromEntries(fields.flatMap((name, at) => (at % 2 ? [] : [[name, fields[at + 1]]]))),
      ),
  };
}

describeWithRedis('the Redis event stream', () => {
  test('meters entries in order, and reports refused and malformed ones', async () => {
    const { org, redis, add, consume, results, used, pending } = await setUp();
    await add('a', 9000);
    const refused = await add('b', 2000);
    await add('a', 9000);
    await redis.xadd(EVENT_STREAM, '*', 'event', '{"id": ');
    await redis.xadd(EVENT_STREAM, '*', 'other', 'event');
    await redis.xadd(EVENT_STREAM, '*', 'event', 'null');
    await add('c', 1000);
    await consume();

    await expect.poll(results).toHaveLength(4);
    const [first, ...malformed] = await results();
    expect(first).toMatchObject({
      entry_id: refused,
      id: 'b',
      organization_id: org.id,
      code: 'PLAN_QUOTA_EXCEEDED',
    });
    expect(malformed.map(({ code }) => code)).toEqual(Array(3).fill('VALIDATION_FAILED'));
    expect([await used(), await pending()]).toEqual([10_000, 0]);
  });

  test("takes over a dead consumer's entries, and counts once what it had committed", async () => {
    const { org, redis, add, consume, used, pending } = await setUp();
    await redis.xgroup('CREATE', EVENT_STREAM, CONSUMER_GROUP, '0', 'MKSTREAM');
    await add('committed', 5);
    await add('unfinished', 70);
    await redis.xreadgroup('GROUP', CONSUMER_GROUP, 'dead', 'STREAMS', EVENT_STREAM, '>');
    await org.track('fcu', 5, { id: 'committed' });

    await consume({ reclaimAfterMs: 50 });
    await expect.poll(pending).toBe(0);
    expect(await used()).toBe(75);
  });

  test('acknowledges nothing while the database cannot commit', async () => {
    const { app, add, consume, used, pending, results } = await setUp();
    const url = app.ctx.databaseUrl;
    await sql(
      url,
      `CREATE SEQUENCE attempts;
       CREATE FUNCTION full_disk() RETURNS trigger LANGUAGE plpgsql AS
         $$ BEGIN PERFORM nextval('attempts'); RAISE disk_full; END $$;
       CREATE CONSTRAINT TRIGGER at_commit AFTER INSERT ON usage_events
         INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION full_disk()`,
    );
    await add('a', 5);
    await consume();
    await expect.poll(() => sql(url, 'SELECT FROM attempts WHERE last_value >= 2')).toHaveLength(1);
    expect([await used(), await pending()]).toEqual([0, 1]);

    await sql(url, 'DROP TRIGGER at_commit ON usage_events');
    await expect.poll(pending).toBe(0);
    expect([await used(), await results()]).toEqual([5, []]);
  });

  test('is not blocked by an entry that can never be stored', async () => {
    const { app, add, consume, used, results } = await setUp();
    await sql(app.ctx.databaseUrl, "ALTER TABLE usage_events ADD CHECK (id <> 'poison')");
    for (const id of ['a', 'poison', 'b']) await add(id, 1);
    await consume();
    await expect.poll(results).toMatchObject([{ id: 'poison', code: 'INTERNAL_ERROR' }]);
    expect(await used()).toBe(2);
  });

  test.each([
    [
      'a table is missing',
      'ALTER TABLE usage_hours RENAME TO gone',
      'ALTER TABLE gone RENAME TO usage_hours',
    ],
    [
      'every row is rejected',
      'ALTER TABLE usage_events ADD CONSTRAINT no CHECK (false)',
      'ALTER TABLE usage_events DROP CONSTRAINT no',
    ],
  ])('loses nothing while %s', async (_, damage, repair) => {
    const { app, redis, add, consume, used, pending, results } = await setUp();
    await sql(app.ctx.databaseUrl, damage);
    for (const id of ['a', 'b', 'c']) await add(id, 1);
    await consume();
    const setAside = async () => (await app.ctx.metrics.streamSetAside.get()).values[0].value;
    await expect.poll(setAside).toBe(3);
    await redis.xadd(EVENT_STREAM, '*', 'event', 'malformed');
    await expect.poll(results).toMatchObject([{ code: 'VALIDATION_FAILED' }]);
    expect(await pending()).toBe(3);

    await sql(app.ctx.databaseUrl, repair);
    await expect.poll(pending).toBe(0);
    expect([await used(), (await results()).length]).toEqual([3, 1]);
  });

  test('goes past a locked organization, whose entries keep their order', async () => {
    const { app, org, add, consume, used, pending, results } = await setUp();
    const other = await app.createOrganization();
    const release = await lockOrganizations(app, [org]);
    await add('first', 9000);
    await Promise.all(Array.from({ length: 1200 }, (_, index) => add(`nothing${index}`, 0)));
    await add('past-the-limit', 2000);
    await add('other', 7, other);
    await consume({ reclaimAfterMs: 50 });
    await expect.poll(async () => (await other.meter('fcu')).used).toBe(7);
    await expect.poll(pending).toBe(1202);

    await release();
    await expect.poll(pending).toBe(0);
    expect(await used()).toBe(9000);
    expect(await results()).toMatchObject([{ id: 'past-the-limit', code: 'PLAN_QUOTA_EXCEEDED' }]);
  });

  test('goes on after Redis has restarted empty', async () => {
    const { server, add, consume, used } = await setUp();
    await consume();
    await add('a', 1);
    await expect.poll(used).toBe(1);
    await server.stop();
    await redisForTest({ port: server.port });
    await add('b', 2);
    await expect.poll(used).toBe(3);
  });
});
