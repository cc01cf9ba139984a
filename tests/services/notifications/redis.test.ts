import { Redis } from 'ioredis';
import { expect, onTestFinished, test } from 'vitest';
import { appForTest } from '@/tests/support/app';
import { outcome } from '@/tests/support/http';
import { describeWithRedis, redisForTest } from '@/tests/support/redis';
import { ADMIN, editLimit, organizationPath } from '@/tests/support/admin';

async function listen({ url }) {
  const subscriber = new Redis(url, { retryStrategy: () => null });
  onTestFinished(() => subscriber.disconnect());
  const heard = [];
  subscriber.on('message', (_, message) => heard.push(JSON.parse(message)));
  await subscriber.subscribe('headroom_limits_changed');
  return heard;
}

describeWithRedis('announcing limits on Redis', () => {
  test('each change is published, and one made while Redis is away follows later', async () => {
    const redis = await redisForTest();
    const app = await appForTest({ env: { REDIS_URL: redis.url } });
    const org = await app.createOrganization();
    const heard = await listen(redis);
    await editLimit(app, 'free', 'fcu', { limit: 5 });
    const catalog = { type: 'limits_changed', organization_id: null, reason: 'catalog' };
    await expect.poll(() => heard).toEqual([catalog]);
    await app.waitUntilIdle();

    await redis.stop();
    const saved = await app.service.put(`${organizationPath(org)}/allowances/fcu`, { limit: 9 });
    expect(outcome(saved)).toBe('200');
    expect(outcome(await org.track('fcu', 9))).toBe('200');
    // Held back, so that the job's own retry cannot come between Redis's start and our listening.
    // A job cannot be rescheduled while it runs, and so this may take several tries.
    const holdBack = () => app.ctx.db.$executeRaw`
      SELECT FROM graphile_worker.reschedule_jobs(
        ARRAY(SELECT id FROM graphile_worker.jobs WHERE last_error IS NOT NULL),
        run_at := now() + interval '1 day')`;
    await expect.poll(holdBack).toBe(1);
    const { jobs } = (await app.service.get(`${ADMIN}/health`)).body;
    expect(jobs).toMatchObject([
      { name: 'publish-limits-to-redis', error: expect.stringContaining('ECONNREFUSED') },
    ]);

    const heardLater = await listen(await redisForTest({ port: redis.port }));
    await app.service.post(`${ADMIN}/jobs/${jobs[0].id}/retry`);
    const override = { type: 'limits_changed', organization_id: org.id, reason: 'override' };
    await expect.poll(() => heardLater).toEqual([override]);
  });
});
