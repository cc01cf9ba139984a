import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

export function scratchFolder() {
  return fs.mkdtempSync(path.join(os.tmpdir(), 'headroom-test-'));
}

export function removeFolder(folder) {
  fs.rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
}
