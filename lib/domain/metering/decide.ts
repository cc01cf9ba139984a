import { BOUNDS } from '@/lib/domain/bounds';
import { dayOf, type Day } from '@/lib/domain/time';
import type { UsageBook } from './usage-book';
import { checkEvent, recordEvent } from './events';
import { excessEventId, latestUsageAt, placeHold, releaseHold, settleHold } from './holds';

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
      return settleHold(book, command, command.by);
    case 'release':
      return releaseHold(book, command.holdId, command.by);
  }
}

/** The stored things that deciding some commands can read. */
export interface Footprint {
  eventIds: string[];
  holdIds: string[];
  days: Set<Day>;
  operations: Set<string>;
  earliest: Date;
  /** Timestamps in the past, for which earlier terms may hold. */
  late: Date[];
}

export function footprintOf(commands: readonly Command[], now: Date): Footprint {
  const footprint: Footprint = {
    eventIds: [],
    holdIds: [],
    days: new Set([dayOf(latestUsageAt(now)), dayOf(now)]),
    operations: new Set(),
    earliest: now,
    late: [],
  };
  const touch = (instant: Date): void => {
    footprint.days.add(dayOf(instant));
    if (instant < footprint.earliest) footprint.earliest = instant;
  };
  for (const command of commands) {
    if ('holdId' in command) {
      footprint.holdIds.push(command.holdId);
      footprint.eventIds.push(command.holdId, excessEventId(command.holdId));
      touch(new Date(now.getTime() - BOUNDS.holdSeconds * 1000));
      continue;
    }
    const { id, timestamp, operation } = command.usage;
    footprint.eventIds.push(id);
    if (command.type === 'hold') footprint.holdIds.push(id);
    if (timestamp) touch(timestamp);
    if (timestamp && timestamp < now) footprint.late.push(timestamp);
    if (operation !== '') footprint.operations.add(operation);
  }
  return footprint;
}
