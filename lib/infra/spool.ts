import { randomUUID } from 'node:crypto';
import { open, unlink } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import path from 'node:path';

const CHUNK_BYTES = 64 * 1024;

/** A stream kept on disk, so that it can be read more than once. */
export interface Spool {
  size: number;
  read(): AsyncGenerator<Uint8Array>;
  close(): Promise<void>;
}

export async function spool(chunks: AsyncIterable<Uint8Array>): Promise<Spool> {
  const name = path.join(tmpdir(), `headroom-${randomUUID()}`);
  const file = await open(name, 'wx+', 0o600);
  let size = 0;
  try {
    // With no name, the file goes when it is closed, even if that is by the process being killed.
    await unlink(name);
    for await (const chunk of chunks) {
      await file.writeFile(chunk);
      size += chunk.length;
    }
  } catch (error) {
    await file.close();
    throw error;
  }
  return {
    size,
    async *read() {
      for (let position = 0; position < size;) {
        const buffer = Buffer.allocUnsafe(CHUNK_BYTES);
        const { bytesRead } = await file.read(buffer, 0, CHUNK_BYTES, position);
        if (bytesRead === 0) throw new Error('A spooled file is shorter than what was written.');
        position += bytesRead;
        yield buffer.subarray(0, bytesRead);
      }
    },
    close: () => file.close(),
  };
}
