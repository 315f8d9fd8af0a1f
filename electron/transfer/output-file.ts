import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { open, readdir, realpath, rm, stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { Writable } from 'node:stream';
import { finished, pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import { AppError, toErrorInfo } from '@shared/base/error';
import { isGzipPath } from '@shared/transfer/file-formats';
import { hasErrorCode, renamePatiently, unlessMissing } from '../core/files';
import { isProcessAlive } from '../core/programs';
import { withOutcome } from './job';

/** The path that stands for standard output. */
export const STANDARD_OUTPUT = '-';

const PARTIAL = /^\..*\.(\d+)-[\da-f]{8}\.tablesmith-partial$/;
const OWNER_ONLY = 0o600;
const BUFFERED_BYTES = 8 * 1024 * 1024;
const SYNC_BYTES = 16 * 1024 * 1024;
/** Fast enough to keep up with a server, for a file about a tenth larger than gzip's default gives. */
const GZIP_LEVEL = 3;

/** Removes what a killed process of ours left in the folder. */
async function sweepPartials(folder: string): Promise<void> {
  for (const name of await readdir(folder).catch(() => [])) {
    const pid = PARTIAL.exec(name)?.[1];
    if (pid && !isProcessAlive(Number(pid))) await rm(join(folder, name), { force: true }).catch(() => undefined);
  }
}

interface Destination {
  write(bytes: Buffer): Promise<void>;
  commit(): Promise<void>;
  discard(): Promise<void>;
}

function standardOutput(): Destination {
  const nothing = async (): Promise<void> => undefined;
  const write = (bytes: Buffer): Promise<void> =>
    new Promise((resolve, reject) => process.stdout.write(bytes, (error) => (error ? reject(error) : resolve())));
  return { write, commit: nothing, discard: nothing };
}

async function fileDestination(path: string, isSecret: boolean): Promise<Destination> {
  const existing = await unlessMissing(stat(path));
  // A pipe or a device must not be replaced by a rename.
  if (existing && !existing.isFile()) {
    const device = await open(path, 'w');
    return { write: (bytes) => device.writeFile(bytes), commit: () => device.close(), discard: () => device.close() };
  }
  const final = existing ? await realpath(path) : path;
  await sweepPartials(dirname(final));
  const stamp = `${process.pid}-${randomBytes(4).toString('hex')}`;
  const partial = join(dirname(final), `.${basename(final).slice(0, 50)}.${stamp}.tablesmith-partial`);
  const file = await open(partial, 'wx', isSecret ? OWNER_ONLY : existing?.mode);
  // The file is created as the umask or the folder would have it, and is its owner's alone until it is whole.
  const { mode } = await file.stat();
  // Some disks have no permissions to set.
  const setMode = (to: number): Promise<void> => file.chmod(to).catch(() => undefined);
  await setMode(OWNER_ONLY);
  let unsynced = 0;
  let syncing = Promise.resolve();
  return {
    async write(bytes) {
      await file.writeFile(bytes);
      unsynced += bytes.length;
      if (unsynced < SYNC_BYTES) return;
      unsynced = 0;
      // Syncing as it goes leaves little to wait for at the end. A failure is taken up by `commit`.
      syncing = syncing.then(() => file.datasync());
      syncing.catch(() => undefined);
    },
    async commit() {
      await syncing;
      await setMode(mode);
      await file.sync();
      await file.close();
      await renamePatiently(partial, final);
    },
    async discard() {
      await file.close().catch(() => undefined);
      await rm(partial, { force: true });
    },
  };
}

/** A file that takes its name only once it is whole. Until `commit`, an older file of that name is untouched. */
export class OutputFile {
  readonly #path: string;
  readonly #destination: Destination;
  /** Bytes on disk. */
  bytes = 0;
  readonly #input: Writable;
  readonly #written: Promise<void>;
  #drained: Promise<void> | undefined;
  #failure: unknown;
  #committed = false;

  /** Only its owner may read a secret file. */
  static async create(path: string, isSecret = false): Promise<OutputFile> {
    try {
      return new OutputFile(path, path === STANDARD_OUTPUT ? standardOutput() : await fileDestination(path, isSecret));
    } catch (error) {
      throw aboutPath(error, path);
    }
  }

  private constructor(path: string, destination: Destination) {
    this.#path = path;
    this.#destination = destination;
    const buffering = { highWaterMark: BUFFERED_BYTES };
    const disk = new Writable({
      ...buffering,
      write: (chunk: Buffer, _encoding, done) => {
        this.bytes += chunk.length;
        destination.write(chunk).then(() => done(), done);
      },
    });
    const gzip = isGzipPath(path) ? createGzip({ ...buffering, level: GZIP_LEVEL, chunkSize: 256 * 1024 }) : undefined;
    this.#input = gzip ?? disk;
    this.#written = (gzip ? pipeline(gzip, disk) : finished(disk)).catch((error: unknown) => {
      this.#failure = aboutPath(error, path);
    });
  }

  /** Gives a promise when the disk is behind; wait for it before writing much more. */
  write(data: string | Uint8Array, onWritten?: () => void): Promise<void> | undefined {
    if (this.#failure) throw this.#failure;
    if (data.length === 0 || this.#input.write(data, onWritten)) return undefined;
    this.#drained ??= Promise.race([once(this.#input, 'drain').catch(() => this.#written), this.#written]).then(() => {
      this.#drained = undefined;
    });
    return this.#drained;
  }

  async commit(): Promise<void> {
    this.#input.end();
    await this.#written;
    if (this.#failure) throw this.#failure;
    await this.#destination.commit().catch((error: unknown) => {
      throw aboutPath(error, this.#path);
    });
    this.#committed = true;
  }

  async discard(): Promise<void> {
    if (this.#committed) return;
    this.#input.destroy();
    await this.#written;
    await this.#destination.discard();
  }
}

/** The user knows the file by its final name, not by the partial one. */
function aboutPath(error: unknown, path: string): unknown {
  if (hasErrorCode(error, 'EFBIG')) {
    return new AppError('EFBIG', `The file is larger than this disk allows: ${path}`, { hint: 'Choose another disk.' });
  }
  if (!(error instanceof Error && 'syscall' in error)) return error;
  const { code, message, hint } = toErrorInfo(Object.assign(error, { path }));
  return new AppError(code, message, { hint });
}

/** Runs `fill`, and gives the file its name only if that succeeds. Returns the file's size with the result. */
export async function writeWholeFile<Result>(
  path: string,
  signal: AbortSignal,
  fill: (file: OutputFile) => Promise<Result>,
  isSecret = false,
): Promise<Result & { bytes: number }> {
  const file = await OutputFile.create(path, isSecret);
  try {
    const result = await fill(file);
    signal.throwIfAborted();
    await file.commit();
    return { ...result, bytes: file.bytes };
  } catch (error) {
    await file.discard();
    throw withOutcome(error, path === STANDARD_OUTPUT ? 'The output is incomplete.' : 'No file was written.');
  }
}
