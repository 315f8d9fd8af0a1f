import { open } from 'node:fs/promises';
import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { AppError } from '@shared/base/error';
import { hasErrorCode } from '../core/files';

const CHUNK_BYTES = 64 * 1024;

/** A file that is read from start to end, and unpacked on the way if it is gzipped. */
export interface InputFile extends AsyncIterable<Buffer> {
  /** The first bytes as they are on disk. */
  magic: string;
  /** The last bytes of a file that is not gzipped. */
  tail: string | undefined;
  fraction(): number;
}

export async function inputFile(path: string, chunkBytes: number = CHUNK_BYTES): Promise<InputFile> {
  const file = await open(path);
  const readAt = async (position: number, length: number): Promise<string> => {
    const { buffer, bytesRead } = await file.read(Buffer.alloc(length), 0, length, position);
    return buffer.toString('latin1', 0, bytesRead);
  };
  try {
    const stats = await file.stat();
    if (!stats.isFile()) throw new AppError('not-a-file', `${path} is not a file.`, { hint: 'Name a file on disk.' });
    const magic = await readAt(0, 8);
    const gzipped = magic.startsWith('\x1f\x8b');
    let read = 0;
    return {
      magic,
      tail: gzipped ? undefined : await readAt(Math.max(0, stats.size - 1024), 1024),
      fraction: () => (stats.size > 0 ? Math.min(read / stats.size, 1) : 1),
      async *[Symbol.asyncIterator]() {
        const raw = (await open(path)).createReadStream({ highWaterMark: chunkBytes });
        try {
          for await (const chunk of gzipped
            ? pipeline(raw, createGunzip({ chunkSize: chunkBytes }), () => undefined)
            : raw) {
            read = raw.bytesRead;
            yield chunk as Buffer;
          }
        } catch (error) {
          if (!hasErrorCode(error, 'Z_BUF_ERROR', 'Z_DATA_ERROR')) throw error;
          throw new AppError('bad-gzip', `${path} is cut short or damaged.`, { hint: 'Fetch or make the file again.' });
        }
      },
    };
  } finally {
    await file.close();
  }
}
