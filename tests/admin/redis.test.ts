import { Redis } from 'ioredis';
import { expect, onTestFinished, test } from 'vitest';
import { appForTest } from '@/tests/support/app';
import { outcome } from '@/tests/support/http';
import { describeWithRedis, redisForTest } from '@/tests/support/redis';
import { ADMIN, editLimit, organizationPath } from './support';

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
    await app.waitUntilIdle();
    const { jobs } = (await app.service.get(`${ADMIN}/health`)).body;
    expect(jobs).toMatchObject([
      { name: 'publish-limits-to-redis', error: expect.stringContaining('ECONNREFUSED') },
    ]);

    // Held back, so that the job's own retry cannot come between Redis's start and our listening.
    await app.ctx.db
      .$executeRaw`SELECT graphile_worker.reschedule_jobs(ARRAY[${jobs[0].id}::bigint], run_at := now() + interval '1 day')`;
    const heardLater = await listen(await redisForTest({ port: redis.port }));
    await app.service.post(`${ADMIN}/jobs/${jobs[0].id}/retry`);
    const override = { type: 'limits_changed', organization_id: org.id, reason: 'override' };
    await expect.poll(() => heardLater).toEqual([override]);
  });
});
