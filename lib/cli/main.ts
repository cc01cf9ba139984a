import { setFlagsFromString } from 'node:v8';
import { Command } from 'commander';
import { redactSecrets } from '@/lib/infra/log';
import manifest from '@/package.json';
import { catalogCommand } from './catalog';
import { doctorCommand } from './doctor';
import { importCommand } from './import';
import { createStartCommand, workerCommand } from './start';
import { stripeCommand } from './stripe';
import { withContext } from './support';
import { LATE_WASM_OPTIMIZING, SMALL_HEAP } from './v8-flags.mjs';
import { verifyCommand } from './verify';
import { voidCommand } from './void';

setFlagsFromString(SMALL_HEAP);
setFlagsFromString(LATE_WASM_OPTIMIZING);

const migrateCommand = new Command('migrate')
  .description('bring the database up to date; every start also does this')
  .action(() =>
    withContext(async ({ migrationNames }) => {
      console.log(`The database is up to date, at ${migrationNames.at(-1)}.`);
    }),
  );

/** @param buildPages makes the production build, unless it is up to date */
export async function main(buildPages: () => Promise<void>): Promise<void> {
  // Only with no word given, so that a misspelled command is reported as one.
  const startsByDefault = process.argv[2]?.startsWith('-') ?? true;
  const program = new Command('headroom')
    .description(
      'A self-hosted billing portal. Settings come from the environment and from ./.env.',
    )
    .version(manifest.version)
    .addCommand(createStartCommand(buildPages), { isDefault: startsByDefault });
  for (const command of [
    workerCommand,
    migrateCommand,
    stripeCommand,
    catalogCommand,
    importCommand,
    voidCommand,
    verifyCommand,
    doctorCommand,
  ]) {
    program.addCommand(command);
  }

  try {
    await program.parseAsync();
  } catch (error) {
    const { message, code, stack } = error as NodeJS.ErrnoException;
    console.error(
      redactSecrets(String(process.env.LOG_LEVEL === 'debug' ? stack : message || code)),
    );
    process.exitCode = 1;
  }
  // Next keeps handles open, so exit by hand, once the output has been written.
  process.stdout.write('', () => process.exit());
}
