import { monthOf } from '@/lib/domain/time';
import type { UsageBook } from './usage-book';
import { checkEvent, recordEvent } from './events';
import { excessEventId, latestUsageAt, placeHold, releaseHold, settleHold } from './holds';
import { periodsOf } from './buckets';
import type { Command, Verdict } from './types';

export function decide(book: UsageBook, command: Command): Verdict {
  switch (command.type) {
    case 'record':
      return recordEvent(book, command.usage);
    case 'check':
      return checkEvent(book, command.usage);
    case 'hold':
      return placeHold(book, command.usage, command.expiresInSeconds);
    case 'settle':
      return settleHold(book, command, command.testKey);
    case 'release':
      return releaseHold(book, command.holdId, command.testKey);
  }
}

/** The stored things that deciding some commands can read. */
export interface Footprint {
  eventIds: string[];
  holdIds: string[];
  periods: Set<string>;
  months: Set<string>;
  operations: Set<string>;
}

export function footprintOf(commands: readonly Command[], now: Date): Footprint {
  const footprint: Footprint = {
    eventIds: [],
    holdIds: [],
    periods: new Set(),
    months: new Set(),
    operations: new Set(),
  };
  const touch = (instant: Date): void => {
    for (const period of periodsOf(instant)) footprint.periods.add(period);
    footprint.months.add(monthOf(instant));
  };
  touch(now);
  touch(latestUsageAt(now));
  for (const command of commands) {
    if ('holdId' in command) {
      footprint.holdIds.push(command.holdId);
      footprint.eventIds.push(command.holdId, excessEventId(command.holdId));
      continue;
    }
    const { id, timestamp, operation } = command.usage;
    footprint.eventIds.push(id);
    if (command.type === 'hold') footprint.holdIds.push(id);
    if (timestamp) touch(timestamp);
    if (operation !== '') footprint.operations.add(operation);
  }
  return footprint;
}
