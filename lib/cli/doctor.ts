import { Command } from 'commander';
import { ConfigError, loadConfig, type Config } from '@/lib/infra/config/config';
import { startEmbeddedPostgres } from '@/lib/infra/database/embedded';
import { redactSecrets } from '@/lib/infra/log';
import { checkStripeSetup } from '@/lib/services/billing/setup/check-stripe-setup';
import { checkCatalog } from '@/lib/services/operations/doctor/check-catalog';
import { checkSignIn } from '@/lib/services/operations/doctor/check-clerk';
import { checkDatabase } from '@/lib/services/operations/doctor/check-database';
import {
  checkEncryptionKey,
  checkMail,
  checkRedis,
} from '@/lib/services/operations/doctor/check-services';
import {
  attempt,
  fault,
  ok,
  warning,
  type Finding,
} from '@/lib/services/operations/doctor/finding';
import { PROJECT_ROOT, withContext } from './support';

export const doctorCommand = new Command('doctor')
  .description(
    'check the database, the catalog, Clerk, Stripe, mail and Redis, and say how to mend each fault',
  )
  .action(async () => {
    const findings = await examine();
    for (const { level, name, detail, fix } of findings) {
      console.log(redactSecrets(`${level.padEnd(8)} ${name}: ${detail}`));
      if (fix) console.log(`${' '.repeat(8)} → ${fix}`);
    }
    if (findings.some(({ level }) => level === 'fault')) process.exitCode = 1;
  });

async function examine(): Promise<Finding[]> {
  let config: Config;
  try {
    config = loadConfig(process.env);
  } catch (error) {
    if (!(error instanceof ConfigError)) throw error;
    return error.faults.map((detail) => ({ name: 'Settings', level: 'fault', detail }));
  }
  const { url } = config.database;
  const embedded = url ? undefined : await startEmbeddedPostgres(config.database);
  try {
    const database = await checkDatabase(url ?? embedded?.url ?? '', PROJECT_ROOT);
    const databaseIsReady = database.every(({ level }) => level !== 'fault');
    return [
      ...database,
      ...(databaseIsReady
        ? await attempt('Catalog', 'Check HEADROOM_CATALOG.', () => withContext(checkCatalog))
        : []),
      ...checkEncryptionKey(config),
      ...(await checkSignIn(config)),
      ...(await checkStripe(config, databaseIsReady)),
      ...(await checkMail(config)),
      ...(await checkRedis(config)),
    ];
  } finally {
    await embedded?.stop();
  }
}

async function checkStripe({ gateway }: Config, databaseIsReady: boolean): Promise<Finding[]> {
  if (gateway === 'disabled') return [ok('Stripe', 'Payments are turned off.')];
  if (gateway === 'mock') {
    return [warning('Stripe', 'The simulator stands in: no money moves.', 'Set the Stripe keys.')];
  }
  if (!databaseIsReady) {
    return [fault('Stripe', 'Not checked: that needs the catalog.', 'Mend the database first.')];
  }
  return attempt('Stripe', 'Check STRIPE_SECRET_KEY, and that Stripe can be reached.', async () =>
    (await withContext(checkStripeSetup)).map(({ ok, ...check }) => ({
      ...check,
      level: ok ? 'ok' : 'fault',
    })),
  );
}
