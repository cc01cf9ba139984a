// The same server and route, but with one plain Prisma transaction for each event. It checks the
// cap and stores the event and its counter; it does not even keep rollups.
import type { Command, Verdict } from '@/lib/domain/metering/types';
import { centsToNanos } from '@/lib/domain/money';
import { monthOf } from '@/lib/domain/time';
import { loadConfig } from '@/lib/infra/config/config';
import { setCurrentContext } from '@/lib/services/context';
import { stopRequested } from '@/lib/cli/support';
import { openContext } from '@/lib/server/open-context';
import { listen } from '@/lib/server/web-server';
import { PROJECT_ROOT } from './rig';

const RATE_NANOS = 10_000n;
const CAP_NANOS = centsToNanos(100_000_000);

const config = loadConfig(process.env);
const server = await listen(config.port, config.host, false);
const { ctx, close } = await openContext(config, { projectRoot: PROJECT_ROOT });

function submit(organizationId: string, [command]: Command[]): Promise<Verdict[]> {
  if (command?.type !== 'record') throw new Error('The baseline takes single events only.');
  const { id, meterKey, operation, quantity, mode, apiKeyId } = command.usage;
  const now = ctx.clock.now();
  const key = { organizationId, meterKey, bucket: monthOf(now) };
  const chargeNanos = BigInt(quantity) * RATE_NANOS;
  const amounts = { units: quantity, billedUnits: quantity, chargeNanos };
  return ctx.db.$transaction(async (tx) => {
    const counter = await tx.usageCounter.upsert({
      where: { organizationId_bucket_meterKey: key },
      create: { ...key, ...amounts },
      update: { units: { increment: quantity }, chargeNanos: { increment: chargeNanos } },
    });
    if (counter.chargeNanos > CAP_NANOS) throw new Error('The cap was hit.');
    const event = { organizationId, id, meterKey, operation, quantity, mode, apiKeyId };
    await tx.usageEvent.create({
      data: { ...event, ...amounts, occurredAt: now, recordedAt: now, timestamped: false },
    });
    const used = Number(counter.units);
    const verdict = {
      organizationId,
      mode,
      ...amounts,
      waivedNanos: 0n,
      used,
      limit: 0,
      remaining: 0,
    };
    return [{ status: 'accepted', ...verdict }];
  });
}

ctx.resources.set('commit-queue', { value: { submit }, close: () => {} });
setCurrentContext(ctx);
await server.serve(PROJECT_ROOT);
console.log('The baseline is running.');
await stopRequested();
await server.stop();
await close();
process.exit();
