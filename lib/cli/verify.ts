import { Command } from 'commander';
import { verify } from '@/lib/services/operations/verify/verify';
import { withContext } from './support';

export const verifyCommand = new Command('verify')
  .description(
    'recompute counters, rollups and statements from the ledger, and compare with Stripe',
  )
  .option('--organization <id>', 'check only this organization')
  .option('--rebuild', 'rebuild the counters and rollups that differ')
  .action(({ organization, rebuild }: { organization?: string; rebuild?: boolean }) =>
    withContext(async (ctx) => {
      let [checked, remaining] = [0, 0];
      for await (const result of verify(ctx, { organizationId: organization, rebuild })) {
        for (const line of result.repaired) console.log(`${result.organizationId} rebuilt ${line}`);
        for (const line of result.differences) console.log(`${result.organizationId} ${line}`);
        checked += 1;
        remaining += result.differences.length;
      }
      console.log(`Organizations checked: ${checked}. Differences: ${remaining}.`);
      if (remaining > 0) process.exitCode = 1;
    }),
  );
