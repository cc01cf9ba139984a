import { setTimeout as sleep } from 'node:timers/promises';
import { BOUNDS } from '@/lib/domain/bounds';
import type { Context } from '@/lib/services/context';
import { decidePatiently, type Settled, type StreamEntry } from './decide-entries';

const RETRY_PAUSE_MS = 1000;

/**
 * The entries of customers that are held up. Each customer catches up by itself and in order,
 * while the stream goes on for the rest. Redis keeps these entries pending until they are settled.
 */
export class SetAside {
  private readonly backlogs = new Map<string, StreamEntry[]>();
  private readonly entryIds = new Set<string>();
  private readonly running = new Set<Promise<void>>();

  constructor(
    private readonly ctx: Context,
    private readonly acknowledge: (settled: Settled[]) => Promise<void>,
    private readonly stopping: AbortSignal,
  ) {}

  get isFull(): boolean {
    return this.entryIds.size >= this.ctx.config.queueEvents;
  }

  has(entryId: string): boolean {
    return this.entryIds.has(entryId);
  }

  isBehind({ customer }: StreamEntry): boolean {
    return this.backlogs.has(customer);
  }

  add(entry: StreamEntry): void {
    this.ctx.metrics.streamSetAside.set(this.entryIds.add(entry.entryId).size);
    const backlog = this.backlogs.get(entry.customer);
    if (backlog) return void backlog.push(entry);
    const catchingUp = this.catchUp(entry).finally(() => this.running.delete(catchingUp));
    this.running.add(catchingUp);
  }

  async stopped(): Promise<void> {
    await Promise.all(this.running);
  }

  private async catchUp(first: StreamEntry): Promise<void> {
    const backlog = [first];
    this.backlogs.set(first.customer, backlog);
    while (backlog.length > 0 && !this.stopping.aborted) {
      const entries = backlog.slice(0, BOUNDS.batchEvents);
      try {
        const settled = await decidePatiently(this.ctx, entries);
        await this.acknowledge(settled);
        for (const { entryId } of settled) this.entryIds.delete(entryId);
        backlog.splice(0, entries.length, ...entries.filter(({ entryId }) => this.has(entryId)));
        this.ctx.metrics.streamSetAside.set(this.entryIds.size);
        if (settled.length === entries.length) continue;
      } catch (err) {
        this.ctx.log.warn({ err }, "An organization's stream entries will be tried again.");
      }
      await sleep(RETRY_PAUSE_MS);
    }
    this.backlogs.delete(first.customer);
  }
}
