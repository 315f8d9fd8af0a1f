import { readFile, rm } from 'node:fs/promises';
import { AppError } from '@shared/base/error';
import type { z } from 'zod';
import { withFileLock } from './file-lock';
import { renamePatiently, unlessMissing, writeAtomically } from './files';
import { warnUntilSeen } from './notices';

export interface JsonStoreOptions<T> {
  path: string;
  version: number;
  schema: z.ZodType<T>;
  /** The value while there is no file. */
  initial: T;
  /** Brings the data of an earlier version up to `version`. */
  upgrade?: (data: unknown, fromVersion: number) => unknown;
}

const DAMAGED = Symbol('damaged');

/** One stored file, `{ "version": n, "data": ... }`, that several running copies can share. */
export class JsonStore<T> {
  readonly #options: JsonStoreOptions<T>;

  constructor(options: JsonStoreOptions<T>) {
    this.#options = options;
  }

  async read(): Promise<T> {
    const value = await this.#load();
    return value === DAMAGED ? withFileLock(this.#options.path, () => this.#loadOrSetAside()) : value;
  }

  /** Applies `change` to what the file holds now, so that another copy's changes are kept. */
  update(change: (current: T) => T | Promise<T>): Promise<T> {
    const { path, version, schema } = this.#options;
    return withFileLock(path, async () => {
      const data = schema.parse(await change(await this.#loadOrSetAside()));
      await writeAtomically(path, `${JSON.stringify({ version, data }, null, 2)}\n`, 0o600);
      return data;
    });
  }

  delete(): Promise<void> {
    return withFileLock(this.#options.path, () => rm(this.#options.path, { force: true }));
  }

  async #loadOrSetAside(): Promise<T> {
    const value = await this.#load();
    if (value !== DAMAGED) return value;
    const { path, initial } = this.#options;
    const aside = `${path}.damaged-${Date.now()}`;
    await renamePatiently(path, aside);
    warnUntilSeen(
      `${path} is damaged and could not be read. It was kept as ${aside}, and Tablesmith goes on without it.`,
    );
    return initial;
  }

  async #load(): Promise<T | typeof DAMAGED> {
    const { path, version, schema, initial, upgrade } = this.#options;
    const text = await unlessMissing(readFile(path, 'utf8'));
    if (text === undefined) return initial;
    const file = parseEnvelope(text);
    if (!file) return DAMAGED;
    if (file.version > version) {
      throw new AppError('newer-format', `${path} was written by a newer Tablesmith (format ${file.version}).`, {
        hint: 'Update Tablesmith. The file has been left as it is.',
      });
    }
    const parsed = schema.safeParse(file.version < version && upgrade ? upgrade(file.data, file.version) : file.data);
    return parsed.success ? parsed.data : DAMAGED;
  }
}

function parseEnvelope(text: string): { version: number; data: unknown } | undefined {
  try {
    // Notepad adds a byte-order mark to a file that was edited by hand.
    const file = JSON.parse(text.replace(/^\uFEFF/, ''));
    return Number.isInteger(file.version) ? file : undefined;
  } catch {
    return undefined;
  }
}
