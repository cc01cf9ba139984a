import { Command, Option } from 'commander';
import { z } from 'zod';
import { countEvents, describeVoid } from '@/lib/domain/audit/describe-void';
import { parseOrThrow } from '@/lib/domain/errors';
import { formatDate, formatExactCharge, formatNumber } from '@/lib/domain/format';
import { idSchema, textSchema } from '@/lib/domain/text';
import { instantSchema } from '@/lib/domain/time';
import type { Context } from '@/lib/services/context';
import { searchEvents } from '@/lib/services/insights/admin/search-events';
import type { VoidTotals } from '@/lib/services/metering/voids/void-draft';
import { describeTotals, voidEvent, voidEvents } from '@/lib/services/metering/voids/void-events';
import { confirm } from './confirm';
import { progress, withContext } from './support';

const CLI = { type: 'cli' } as const;

const timeSchema = z
  .string()
  .transform((text) => (/^\d{4}-\d\d-\d\d$/.test(text) ? `${text}T00:00:00Z` : text))
  .pipe(instantSchema);

const optionsSchema = z
  .object({
    event: idSchema,
    organization: idSchema,
    import: idSchema,
    meter: textSchema(),
    operation: textSchema(),
    from: timeSchema,
    to: timeSchema,
    reason: z.string().trim().pipe(textSchema(500)),
    dryRun: z.boolean(),
    yes: z.boolean(),
  })
  .partial()
  .refine(({ reason, dryRun }) => dryRun || reason, {
    path: ['reason'],
    error: 'is needed, unless it is a dry run',
  });

type Options = z.output<typeof optionsSchema>;
type Run = (dryRun: boolean) => Promise<VoidTotals>;

export const voidCommand = new Command('void')
  .description('void an event, or all that match a filter, after showing what that would do')
  .addOption(
    new Option('--event <id>', 'the one event with this id').conflicts([
      'import',
      'meter',
      'operation',
      'from',
      'to',
    ]),
  )
  .option('--organization <id>', 'only in this organization; otherwise in every one')
  .option('--import <id>', 'the events of this import')
  .option('--meter <key>', 'the events of this meter')
  .option('--operation <key>', 'the events of this operation')
  .option('--from <time>', 'those at or after this UTC day, or time with a zone')
  .option('--to <time>', 'those before it')
  .option('--reason <text>', 'why; the customer sees it')
  .option('--dry-run', 'show what would be voided, and stop')
  .option('-y, --yes', 'void without asking')
  .action((given: unknown) => {
    const options = parseOrThrow(optionsSchema, given, 'options');
    return withContext(async (ctx) => {
      const run =
        options.event === undefined
          ? forFilter(ctx, options)
          : await forEvent(ctx, options.event, options);
      const planned = await run(true);
      console.log(describeVoid(describeTotals(planned), true));
      if (options.dryRun || planned.events === 0) return;
      if (!options.yes && !(await confirm('This cannot be undone. Void?', 'Nothing was voided.')))
        return;
      console.log(describeVoid(describeTotals(await run(false)), false));
    });
  });

function forFilter(ctx: Context, options: Options): Run {
  const { organization, meter, operation, from, to, reason = '' } = options;
  const filter = { importId: options.import, meterKey: meter, operation, from, to };
  const onProgress = ({ events }: VoidTotals): void => progress(`${countEvents(events)} voided`);
  if (organization === undefined) progress('Looking in every organization');
  return (dryRun) =>
    voidEvents(ctx, CLI, { organizationId: organization, filter, reason, dryRun, onProgress });
}

async function forEvent(
  ctx: Context,
  eventId: string,
  { organization, reason = '' }: Options,
): Promise<Run> {
  const found = await searchEvents(ctx, { id: eventId, organizationId: organization });
  for (const event of found) {
    // Quoted, so that a customer's name cannot send control codes to the terminal.
    const who = `${JSON.stringify(event.organizationName)} (${event.organizationId})`;
    const what = `${event.meterKey} ${formatNumber(event.units)} on ${formatDate(event.occurredAt)}`;
    console.log(
      `${who}: ${what}, charged ${formatExactCharge(event.chargeNanos)}${event.void ? ', voided' : ''}`,
    );
  }
  const [event, another] = found;
  if (!event) throw new Error(`No event has the id ${JSON.stringify(eventId)}.`);
  if (another)
    throw new Error('Several organizations have used this id. Name one with --organization.');
  return (dryRun) =>
    voidEvent(ctx, CLI, { organizationId: event.organizationId, eventId, reason, dryRun });
}
