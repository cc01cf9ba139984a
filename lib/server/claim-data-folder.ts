import fs from 'node:fs';
import path from 'node:path';
import { isAlive, readIfPresent, startTimeOf } from '@/lib/infra/processes';

/**
 * Refuses a second server on one embedded database, which would stop under it with the first.
 * The claim ends with the process. Other commands may still share the database.
 */
export function claimDataFolder(dataDir: string): void {
  const file = path.resolve(dataDir, 'server.pid');
  fs.mkdirSync(dataDir, { recursive: true });
  for (;;) {
    try {
      fs.writeFileSync(file, `${process.pid} ${startTimeOf(process.pid)}`, { flag: 'wx' });
      process.once('exit', () => fs.rmSync(file, { force: true }));
      return;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
    }
    const [holder, startTime] = readIfPresent(file)?.split(' ') ?? [];
    const pid = Number(holder);
    // After a crash the pid may be a stranger's, or in a container our own.
    if (pid !== process.pid && isAlive(pid) && startTimeOf(pid) === startTime) {
      throw new Error(
        `Headroom is already running on ${path.dirname(file)}, as process ${pid} in server.pid. ` +
          'Stop it, or set HEADROOM_DATA_DIR to another folder. Several instances need DATABASE_URL.',
      );
    }
    fs.rmSync(file, { force: true });
  }
}
