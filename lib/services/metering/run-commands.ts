import { AppError } from '@/lib/domain/errors';
import type { Admitted, Command, Verdict } from '@/lib/domain/metering/types';
import { getOrCreate } from '@/lib/domain/records';
import { defineResource, type Context } from '@/lib/services/context';
import { CommitQueue } from './group-commit';

const commitQueue = defineResource('commit-queue', (ctx) => new CommitQueue(ctx));

export interface AddressedCommand {
  organizationId: string;
  command: Command;
}

/** Decides and commits each organization's commands in order. One verdict each, in the same order. */
export async function runCommands(ctx: Context, items: AddressedCommand[]): Promise<Verdict[]> {
  const byOrganization = new Map<string, { commands: Command[]; positions: number[] }>();
  items.forEach(({ organizationId, command }, position) => {
    const own = getOrCreate(byOrganization, organizationId, () => ({
      commands: [],
      positions: [],
    }));
    own.commands.push(command);
    own.positions.push(position);
  });
  const verdicts = new Array<Verdict>(items.length);
  await Promise.all(
    [...byOrganization].map(async ([organizationId, { commands, positions }]) => {
      const decided = await commitQueue(ctx).submit(organizationId, commands);
      countEvents(ctx, commands, decided);
      positions.forEach((position, index) => (verdicts[position] = decided[index] as Verdict));
    }),
  );
  return verdicts;
}

export async function runCommand(ctx: Context, item: AddressedCommand): Promise<Verdict> {
  const [verdict] = await runCommands(ctx, [item]);
  return verdict as Verdict;
}

/** Throws a refusal as an error. */
export async function runOrThrow(ctx: Context, item: AddressedCommand): Promise<Admitted> {
  const verdict = await runCommand(ctx, item);
  if (verdict.status === 'refused') throw AppError.from(verdict.problem);
  return verdict;
}

function countEvents(ctx: Context, commands: Command[], verdicts: Verdict[]): void {
  const counts = new Map<string, number>();
  verdicts.forEach((verdict, index) => {
    if (commands[index]?.type !== 'record') return;
    const outcome = verdict.status === 'refused' ? verdict.problem.code : verdict.status;
    counts.set(outcome, (counts.get(outcome) ?? 0) + 1);
  });
  for (const [outcome, count] of counts) ctx.metrics.verdicts.inc({ outcome }, count);
}
