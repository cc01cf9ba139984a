import { AppError } from '@/lib/domain/errors';
import type { Admitted, Command, Verdict } from '@/lib/domain/metering/types';
import { getOrCreate } from '@/lib/domain/records';
import { isTransientDatabaseError } from '@/lib/infra/database/errors';
import { defineResource, type Context } from '@/lib/services/context';
import { decideAndStore, SMALL_GROUP_COMMANDS } from './decide-and-store';

/** A transaction takes no further request once it has this many commands. */
const GROUP_COMMANDS = 2000;
/** Requests that waited longer than this get a retryable answer. */
const MAX_WAIT_MS = 10_000;
const LOCKED_PAUSE_MS = 20;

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

interface Request {
  commands: Command[];
  /** Set after its group failed, to find out whether it was the cause. */
  alone: boolean;
  queuedAtMs: number;
  resolve(verdicts: Verdict[]): void;
  reject(error: unknown): void;
}

interface Line {
  waiting: Request[];
  /** Commands waiting or under way. */
  size: number;
  busy: boolean;
  /** Whether another transaction held the organization's lock at the last try. */
  contended: boolean;
}

type Group = Map<string, Request[]>;

/**
 * Group commit: requests that arrive while a transaction runs share the next one. Each
 * organization has a line, served in turn and by one transaction at a time, so its requests keep
 * their order and a busy one cannot crowd out the rest.
 */
class CommitQueue {
  private readonly lines = new Map<string, Line>();
  private readonly maxShared: number;
  private readonly maxBlocking: number;
  private shared = 0;
  private blocking = 0;
  private smallGroupRunning = false;
  private size = 0;
  private scheduled = false;

  constructor(private readonly ctx: Context) {
    // Metering takes at most about half of the pool, which leaves pages their connections.
    this.maxShared = Math.max(1, Math.floor(ctx.config.database.poolSize * 0.3));
    this.maxBlocking = Math.max(1, Math.floor(ctx.config.database.poolSize * 0.2));
  }

  /** Resolves after the commit, with one verdict for each command. */
  submit(organizationId: string, commands: Command[]): Promise<Verdict[]> {
    const capacity = this.ctx.config.queueEvents;
    const ownSize = this.lines.get(organizationId)?.size ?? 0;
    const overShare = ownSize > 0 && ownSize + commands.length > capacity / 2;
    if (overShare || this.size + commands.length > capacity) return Promise.reject(overloaded());
    const line = getOrCreate(this.lines, organizationId, () => ({
      waiting: [],
      size: 0,
      busy: false,
      contended: false,
    }));
    this.resize(line, commands.length);
    this.schedule();
    return new Promise<Verdict[]>((resolve, reject) => {
      line.waiting.push({ commands, alone: false, queuedAtMs: performance.now(), resolve, reject });
    }).finally(() => {
      this.resize(line, -commands.length);
      this.forgetIfIdle(organizationId, line);
    });
  }

  private resize(line: Line, change: number): void {
    line.size += change;
    this.size += change;
    this.ctx.metrics.queuedEvents.set(this.size);
  }

  private forgetIfIdle(organizationId: string, line: Line): void {
    const idle = line.size === 0 && !line.busy;
    if (idle && this.lines.get(organizationId) === line) this.lines.delete(organizationId);
  }

  /** Waits for the end of this turn of the event loop, so that requests read in it join up. */
  private schedule(): void {
    if (this.scheduled) return;
    this.scheduled = true;
    setImmediate(() => {
      this.scheduled = false;
      while (this.blocking < this.maxBlocking && this.start('wait'));
      // A small group ends soon, and waiting for it makes the next one larger and so cheaper.
      while (this.shared < this.maxShared && !this.smallGroupRunning && this.start('skip'));
    });
  }

  /**
   * A shared transaction never waits for a lock. An organization that it had to skip waits in a
   * transaction of its own, or, when those are all taken, is tried again shortly.
   */
  private start(whenLocked: 'wait' | 'skip'): boolean {
    const group = this.takeGroup(whenLocked);
    if (group.size === 0) return false;
    const lane = whenLocked === 'wait' ? 'blocking' : 'shared';
    const size = [...group.values()].flat().reduce((sum, { commands }) => sum + commands.length, 0);
    const small = lane === 'shared' && size < SMALL_GROUP_COMMANDS;
    this[lane] += 1;
    if (small) this.smallGroupRunning = true;
    void this.commit(group, whenLocked).finally(() => {
      this[lane] -= 1;
      if (small) this.smallGroupRunning = false;
      this.schedule();
    });
    return true;
  }

  private takeGroup(whenLocked: 'wait' | 'skip'): Group {
    const group: Group = new Map();
    let room = GROUP_COMMANDS;
    for (const [organizationId, line] of [...this.lines]) {
      if (line.busy || (whenLocked === 'wait' && !line.contended)) continue;
      dropOverdue(line);
      const first = line.waiting[0];
      if (!first || (first.alone && group.size > 0)) continue;
      let count = 0;
      for (const request of line.waiting) {
        if (count > 0 && (room <= 0 || request.alone || first.alone)) break;
        room -= request.commands.length;
        count += 1;
      }
      group.set(organizationId, line.waiting.splice(0, count));
      line.busy = true;
      // To the back, so that lines left out of this group lead the next.
      this.lines.delete(organizationId);
      this.lines.set(organizationId, line);
      if (room <= 0 || first.alone || whenLocked === 'wait') break;
    }
    return group;
  }

  private async commit(group: Group, whenLocked: 'wait' | 'skip'): Promise<void> {
    const { ctx } = this;
    const commands = new Map(
      [...group].map(([id, requests]) => [id, requests.flatMap(({ commands }) => commands)]),
    );
    try {
      const verdicts = await decideAndStore(ctx, commands, whenLocked);
      let decided = 0;
      for (const [id, requests] of group) {
        const own = verdicts.get(id);
        decided += own?.length ?? 0;
        if (own)
          for (const request of requests) request.resolve(own.splice(0, request.commands.length));
        this.release(id, own ? [] : requests, !own);
      }
      ctx.metrics.commitEvents.observe(decided);
    } catch (error) {
      const all = [...group.values()].flat();
      const retryAlone = all.length > 1 && !isTransientDatabaseError(error);
      for (const request of all) {
        if (retryAlone) request.alone = true;
        else request.reject(error);
      }
      for (const [id, requests] of group) this.release(id, retryAlone ? requests : [], false);
    }
  }

  private release(organizationId: string, undecided: Request[], contended: boolean): void {
    const line = this.lines.get(organizationId);
    if (!line) return;
    line.waiting.unshift(...undecided);
    line.contended = contended;
    const free = (): void => {
      line.busy = false;
      this.forgetIfIdle(organizationId, line);
      this.schedule();
    };
    if (contended && this.blocking >= this.maxBlocking) setTimeout(free, LOCKED_PAUSE_MS);
    else free();
  }
}

function dropOverdue(line: Line): void {
  const oldestAllowed = performance.now() - MAX_WAIT_MS;
  while ((line.waiting[0]?.queuedAtMs ?? Infinity) < oldestAllowed) {
    line.waiting.shift()?.reject(overloaded());
  }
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

function overloaded(): AppError {
  return new AppError('SERVICE_UNAVAILABLE', 'Too many events are waiting. Send them again.', {
    retryAfterSeconds: 1,
  });
}
