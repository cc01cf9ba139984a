import type { Clock } from '@/lib/infra/clock';
import type { Database } from '@/lib/infra/database/types';

export const CLOCK_SETTING = 'sandbox_clock';

/** Other instances on the same database see a move within this time. */
export const CLOCK_POLL_MS = 200;

type State = { revision: number; offsetMs: number; frozenAtMs: number | null };

export interface SandboxClock extends Clock {
  isFrozen(): boolean;
  /** Only sets the time: it neither checks the direction nor runs what falls due. */
  set(now: Date, frozen: boolean): Promise<void>;
  /** Reads the stored time now, without waiting for the next poll. */
  refresh(): Promise<void>;
  close(): void;
}

/** What is stored for a clock that reads `now`. */
export function clockState(now: Date, frozen: boolean, revision = 1): State {
  return {
    revision,
    offsetMs: now.getTime() - Date.now(),
    frozenAtMs: frozen ? now.getTime() : null,
  };
}

/** Real time plus an offset, or a frozen instant. It is kept in the database, across restarts. */
export async function openSandboxClock(db: Database): Promise<SandboxClock> {
  let state: State = { revision: 0, offsetMs: 0, frozenAtMs: null };
  const refresh = async (): Promise<void> => {
    const stored = (await db.setting.findUnique({ where: { key: CLOCK_SETTING } }))?.value as
      State | undefined;
    if (stored && stored.revision > state.revision) state = stored;
  };
  await refresh();
  // While the database is away the clock runs on from its last state.
  const timer = setInterval(() => void refresh().catch(() => {}), CLOCK_POLL_MS);
  return {
    now: () => new Date(state.frozenAtMs ?? Date.now() + state.offsetMs),
    isFrozen: () => state.frozenAtMs !== null,
    async set(now, frozen) {
      await refresh();
      const value = clockState(now, frozen, state.revision + 1);
      await db.setting.upsert({
        where: { key: CLOCK_SETTING },
        create: { key: CLOCK_SETTING, value },
        update: { value },
      });
      state = value;
    },
    refresh,
    close: () => clearInterval(timer),
  };
}
