import { hash } from 'node:crypto';
import type { Layout } from '@/lib/domain/import/layout';
import type { UsageRow } from '@/lib/domain/import/row-reader';

/**
 * Identifies a file by what its rows mean, so that neither the way it was saved nor the order of its
 * columns or rows changes it. Stored ids are made from it: a change here would count files twice.
 */
export class Fingerprint {
  private sum = 0n;

  constructor(private readonly layout: Layout) {}

  add({ organizationId, usage, cells }: UsageRow): void {
    const { id, meterKey, operation, quantity, timestamp } = usage;
    // With no time, the unread cells are all that can tell one day's file from the next.
    const when =
      timestamp?.getTime() ?? this.layout.unread.flatMap((at) => cells[at] || []).toSorted();
    const content = JSON.stringify([organizationId, id, meterKey, operation, quantity, when]);
    this.sum += BigInt(`0x${hash('sha256', content).slice(0, 24)}`);
  }

  toString(): string {
    return `imp_${BigInt.asUintN(96, this.sum).toString(16).padStart(24, '0')}`;
  }
}
