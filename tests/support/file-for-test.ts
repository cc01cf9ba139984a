import fs from 'node:fs';
import path from 'node:path';
import { onTestFinished } from 'vitest';
import { removeFolder, scratchFolder } from './scratch';

/** Writes a file that goes when the running test ends, and returns its path. */
export function fileForTest(name, content) {
  const file = path.join(scratchFolder(), name);
  onTestFinished(() => removeFolder(path.dirname(file)));
  fs.writeFileSync(file, content);
  return file;
}
