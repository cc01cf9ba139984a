import type { Clock } from '@/lib/infra/clock';
import type { Database } from '@/lib/infra/database/types';

const SETTING = 'sandbox_clock';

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

/** Real time plus an offset, or a frozen instant. It is kept in the database, across restarts. */
export async function openSandboxClock(db: Database): Promise<SandboxClock> {
  let state: State = { revision: 0, offsetMs: 0, frozenAtMs: null };
  const refresh = async (): Promise<void> => {
    const stored = (await db.setting.findUnique({ where: { key: SETTING } }))?.value as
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
      const value: State = {
        revision: state.revision + 1,
        offsetMs: now.getTime() - Date.now(),
        frozenAtMs: frozen ? now.getTime() : null,
      };
      await db.setting.upsert({
        where: { key: SETTING },
        create: { key: SETTING, value },
        update: { value },
      });
      state = value;
    },
    refresh,
    close: () => clearInterval(timer),
  };
}
