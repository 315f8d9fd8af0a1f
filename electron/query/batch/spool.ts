import { randomUUID } from 'node:crypto';
import { open, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { StringDecoder } from 'node:string_decoder';

const CHUNK_BYTES = 256 * 1024;

export interface Spool {
  read(): AsyncIterable<string>;
  close(): Promise<void>;
}

/** Makes a script readable twice, the same both times, without holding it in memory. The file has no name once open. */
export async function spool(script: Iterable<string> | AsyncIterable<string>): Promise<Spool> {
  const path = join(tmpdir(), `tablesmith-${randomUUID()}`);
  const file = await open(path, 'wx+', 0o600);
  try {
    await rm(path);
    for await (const chunk of script) await file.writeFile(chunk);
  } catch (error) {
    await file.close();
    throw error;
  }
  return {
    async *read() {
      const decoder = new StringDecoder();
      const buffer = Buffer.allocUnsafe(CHUNK_BYTES);
      for (let position = 0; ; ) {
        const { bytesRead } = await file.read(buffer, 0, CHUNK_BYTES, position);
        if (bytesRead === 0) return;
        position += bytesRead;
        yield decoder.write(buffer.subarray(0, bytesRead));
      }
    },
    close: () => file.close(),
  };
}
