import type { Config } from '@/lib/infra/config/config';
import { createMailer } from '@/lib/infra/mail/mailer';
import { withRedis } from '@/lib/infra/redis';
import { attempt, fault, ok, warning, type Finding } from './finding';

/** XAUTOCLAIM, by which a dead consumer's entries are taken over, came with this version. */
const OLDEST_REDIS = 6.2;

export async function checkMail(config: Config): Promise<Finding[]> {
  const { smtpUrl } = config;
  if (!smtpUrl)
    return [warning('Mail', 'Alerts show in the portal, but are not sent.', 'Set SMTP_URL.')];
  return attempt('Mail', 'Check the host, port, user and password in SMTP_URL.', async () => {
    const mailer = await createMailer(smtpUrl, config);
    await mailer.verify();
    return [ok('Mail', 'The server accepts us.')];
  });
}

export async function checkRedis({ redisUrl }: Config): Promise<Finding[]> {
  if (!redisUrl) return [ok('Redis', 'Not used.')];
  return attempt(
    'Redis',
    'Check that Redis runs at REDIS_URL, or remove the setting.',
    async () => {
      const info = await withRedis(redisUrl, (redis) => redis.info('server'));
      const version = /redis_version:(\S+)/.exec(info)?.[1] ?? '';
      return parseFloat(version) >= OLDEST_REDIS
        ? [ok('Redis', `Redis ${version} answers.`)]
        : [fault('Redis', `Redis ${version} is too old.`, `Use ${OLDEST_REDIS} or later.`)];
    },
  );
}

export function checkEncryptionKey({ encryptionKey, authProvider }: Config): Finding[] {
  if (encryptionKey || authProvider === 'demo') return [];
  const detail =
    'Webhook secrets are encrypted with the service key, and changing that loses them.';
  return [warning('Encryption key', detail, 'Set HEADROOM_ENCRYPTION_KEY to a long random value.')];
}
