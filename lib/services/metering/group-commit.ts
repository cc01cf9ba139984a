import { AppError } from '@/lib/domain/errors';
import { refuse, type Admitted, type Command, type Verdict } from '@/lib/domain/metering/types';
import { getOrCreate } from '@/lib/domain/records';
import { isStorageFailure, isTransientDatabaseError } from '@/lib/infra/database/errors';
import { defineResource, type Context } from '@/lib/services/context';
import { decideAndStore, SMALL_GROUP_COMMANDS } from './decide-and-store';
import { heldUp, Line, overloaded, type Request } from './organization-line';

/** A transaction takes no further request once it has this many commands. */
const GROUP_COMMANDS = 2000;
const LOCKED_PAUSE_MS = 20;
const WATCH_EVERY_MS = 100;
/** A transaction that takes longer than this may never end, so others go past it. */
const SLOW_MS = 500;
const STANDSTILL_MS = 5000;
const FAILURE_COUNTS_FOR_MS = 15_000;

const commitQueue = defineResource('commit-queue', (ctx) => new CommitQueue(ctx));

export interface AddressedCommand {
  organizationId: string;
  command: Command;
}

export interface RunOptions {
  /**
   * Waits for no organization that is stuck or failing. Its commands get `SERVICE_UNAVAILABLE` in
   * place of a verdict, may or may not be stored, and must be sent again.
   */
  partial?: boolean;
}

/** Decides and commits each organization's commands in order. One verdict each, in the same order. */
export async function runCommands(
  ctx: Context,
  items: AddressedCommand[],
  { partial = false }: RunOptions = {},
): Promise<Verdict[]> {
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
      try {
        const decided = await commitQueue(ctx).submit(organizationId, commands, partial);
        positions.forEach((position, index) => (verdicts[position] = decided[index] as Verdict));
      } catch (err) {
        if (!partial || isTransientDatabaseError(err)) throw err;
        if (!(err instanceof AppError)) ctx.log.error({ err, organizationId }, 'Usage failed.');
        const { code, message, retryAfterSeconds } = heldUp();
        const undecided = refuse({ code, message, retryAfterSeconds });
        for (const position of positions) verdicts[position] = undecided;
      }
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

/** False while this instance's events fail or stand still, whichever organization sends them. */
export function isCommitting(ctx: Context): boolean {
  return commitQueue(ctx).isCommitting();
}

type Group = Map<string, Request[]>;
type WhenLocked = 'wait' | 'skip';

/**
 * Group commit: requests that arrive while a transaction runs share the next one. Each
 * organization has a line, served in turn and by one transaction at a time, so its requests keep
 * their order and a busy one cannot crowd out the rest.
 */
class CommitQueue {
  private readonly lines = new Map<string, Line>();
  private readonly shared = new Set<{ small: boolean; startedAtMs: number }>();
  private readonly maxShared: number;
  /** How many transactions may wait for a lock, and how many slow ones may be passed. */
  private readonly maxHeldUp: number;
  private blocking = 0;
  private size = 0;
  private scheduled = false;
  private watching = false;
  private storageFailedAtMs = -Infinity;

  constructor(private readonly ctx: Context) {
    // Metering takes at most 70% of the pool, which leaves pages their connections.
    this.maxShared = Math.max(1, Math.floor(ctx.config.database.poolSize * 0.3));
    this.maxHeldUp = Math.max(1, Math.floor(ctx.config.database.poolSize * 0.2));
  }

  /** Resolves after the commit, with one verdict for each command. */
  submit(organizationId: string, commands: Command[], impatient: boolean): Promise<Verdict[]> {
    const capacity = this.ctx.config.queueEvents;
    const queuedAtMs = performance.now();
    const known = this.lines.get(organizationId);
    if (impatient && known?.isStuck(queuedAtMs)) return Promise.reject(heldUp());
    const overShare = known?.size && known.size + commands.length > capacity / 2;
    if (overShare || this.size + commands.length > capacity) return Promise.reject(overloaded());
    const line = getOrCreate(this.lines, organizationId, () => new Line());
    this.resize(line, commands.length);
    this.schedule();
    this.watch();
    return new Promise<Verdict[]>((resolve, reject) => {
      line.waiting.push({ commands, impatient, alone: false, queuedAtMs, resolve, reject });
    }).finally(() => {
      this.resize(line, -commands.length);
      this.forgetIfIdle(organizationId, line);
    });
  }

  isCommitting(): boolean {
    const nowMs = performance.now();
    const still = [...this.shared].filter(({ startedAtMs }) => nowMs - startedAtMs > STANDSTILL_MS);
    const failing = nowMs - this.storageFailedAtMs < FAILURE_COUNTS_FOR_MS;
    return !failing && still.length < this.maxShared + this.maxHeldUp;
  }

  private resize(line: Line, change: number): void {
    line.size += change;
    this.size += change;
    this.ctx.metrics.queuedEvents.set(this.size);
  }

  private forgetIfIdle(organizationId: string, line: Line): void {
    const idle = line.size === 0 && !line.turn;
    if (idle && this.lines.get(organizationId) === line) this.lines.delete(organizationId);
  }

  /** While anything waits, does what is due by the passing of time alone. */
  private watch(): void {
    if (this.watching) return;
    this.watching = true;
    setTimeout(() => {
      this.watching = false;
      const nowMs = performance.now();
      let longestMs = 0;
      for (const line of this.lines.values()) {
        line.turnAwayOverdue(nowMs);
        longestMs = Math.max(longestMs, line.longestWaitMs(nowMs));
      }
      this.ctx.metrics.oldestWaitSeconds.set(longestMs / 1000);
      if (this.lines.size === 0) return;
      this.schedule();
      this.watch();
    }, WATCH_EVERY_MS).unref();
  }

  /** Waits for the end of this turn of the event loop, so that requests read in it join up. */
  private schedule(): void {
    if (this.scheduled) return;
    this.scheduled = true;
    setImmediate(() => {
      this.scheduled = false;
      while (this.blocking < this.maxHeldUp && this.start('wait'));
      while (this.hasSharedRoom() && this.start('skip'));
    });
  }

  private hasSharedRoom(): boolean {
    const nowMs = performance.now();
    const brisk = [...this.shared].filter(({ startedAtMs }) => nowMs - startedAtMs < SLOW_MS);
    // A small group ends soon, and waiting for it makes the next one larger and so cheaper.
    if (brisk.some(({ small }) => small)) return false;
    return brisk.length < this.maxShared && this.shared.size < this.maxShared + this.maxHeldUp;
  }

  /**
   * A shared transaction never waits for a lock. An organization that it had to skip waits in a
   * transaction of its own, or, when those are all taken, is tried again shortly.
   */
  private start(whenLocked: WhenLocked): boolean {
    const { group, size } = this.takeGroup(whenLocked);
    if (group.size === 0) return false;
    const running = { small: size < SMALL_GROUP_COMMANDS, startedAtMs: performance.now() };
    if (whenLocked === 'wait') this.blocking += 1;
    else this.shared.add(running);
    void this.commit(group, whenLocked).finally(() => {
      if (whenLocked === 'wait') this.blocking -= 1;
      else this.shared.delete(running);
      this.schedule();
    });
    return true;
  }

  private takeGroup(whenLocked: WhenLocked): { group: Group; size: number } {
    const group: Group = new Map();
    let size = 0;
    for (const [organizationId, line] of [...this.lines]) {
      if (line.turn || (whenLocked === 'wait' && line.lockedSinceMs === undefined)) continue;
      const first = line.waiting[0];
      if (!first || (first.alone && group.size > 0)) continue;
      const requests = line.take(GROUP_COMMANDS - size);
      group.set(organizationId, requests);
      for (const { commands } of requests) size += commands.length;
      // To the back, so that lines left out of this group lead the next.
      this.lines.delete(organizationId);
      this.lines.set(organizationId, line);
      if (size >= GROUP_COMMANDS || first.alone || whenLocked === 'wait') break;
    }
    return { group, size };
  }

  private async commit(group: Group, whenLocked: WhenLocked): Promise<void> {
    const commands = new Map(
      [...group].map(([id, requests]) => [id, requests.flatMap(({ commands }) => commands)]),
    );
    try {
      const verdicts = await decideAndStore(this.ctx, commands, whenLocked);
      if (countEvents(this.ctx, commands, verdicts) > 0) this.storageFailedAtMs = -Infinity;
      for (const [id, requests] of group) {
        const own = verdicts.get(id);
        if (own)
          for (const request of requests) request.resolve(own.splice(0, request.commands.length));
        this.release(id, own ? [] : requests, !own);
      }
    } catch (error) {
      if (isStorageFailure(error)) this.storageFailedAtMs = performance.now();
      const all = [...group.values()].flat();
      const transient = isTransientDatabaseError(error);
      const retryAlone = all.length > 1 && !transient;
      const stillLocked = transient && whenLocked === 'wait';
      for (const request of all) {
        if (retryAlone) request.alone = true;
        else request.reject(stillLocked && request.impatient ? heldUp() : error);
      }
      for (const [id, requests] of group) this.release(id, retryAlone ? requests : [], stillLocked);
    }
  }

  private release(organizationId: string, undecided: Request[], locked: boolean): void {
    const line = this.lines.get(organizationId);
    if (!line) return;
    line.waiting.unshift(...undecided);
    line.lockedSinceMs = locked ? (line.lockedSinceMs ?? performance.now()) : undefined;
    const free = (): void => {
      line.turn = undefined;
      this.forgetIfIdle(organizationId, line);
      this.schedule();
    };
    if (locked && this.blocking >= this.maxHeldUp) setTimeout(free, LOCKED_PAUSE_MS);
    else free();
  }
}

/** Adds a transaction to the metrics. Returns how many events it stored. */
function countEvents(
  { metrics }: Context,
  commands: Map<string, Command[]>,
  verdicts: Map<string, Verdict[]>,
): number {
  const counts = new Map<string, number>();
  let decided = 0;
  for (const [id, own] of verdicts) {
    const asked = commands.get(id);
    decided += own.length;
    own.forEach((verdict, index) => {
      if (asked?.[index]?.type !== 'record') return;
      const outcome = verdict.status === 'refused' ? verdict.problem.code : verdict.status;
      counts.set(outcome, (counts.get(outcome) ?? 0) + 1);
    });
  }
  metrics.commitEvents.observe(decided);
  for (const [outcome, count] of counts) metrics.verdicts.inc({ outcome }, count);
  return counts.get('accepted') ?? 0;
}
