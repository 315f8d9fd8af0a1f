import { stat } from 'node:fs/promises';
import { parse } from 'node:path';
import type { FileSource, SnapshotStatus } from '@shared/contract/search';
import type { Plan } from '@shared/search/plan/plan';
import { type Entry, fieldName, type SearchSchema } from '@shared/search/schema';
import { assumedSource } from '@shared/search/sources/assumed-tables';
import type { Dataset } from '@shared/search/sources/dataset';
import type { Backend, Counted } from './backend';
import { LocalCopy, weigh } from './local-copy';
import { readSearchFile } from './read-file';

async function stampOf(path: string): Promise<string> {
  const { mtimeMs, size } = await stat(path);
  return `${mtimeMs} ${size}`;
}

function copyOf({ schema, entries }: Dataset): LocalCopy {
  return new LocalCopy(schema, entries, weigh(entries), Date.now());
}

export class FileBackend implements Backend {
  readonly #file: FileSource;
  #stamp: string;
  #dataset: Dataset;
  version = 0;
  #copy: LocalCopy;

  static async open(file: FileSource): Promise<FileBackend> {
    return new FileBackend(file, await stampOf(file.path), await readSearchFile(file));
  }

  private constructor(file: FileSource, stamp: string, dataset: Dataset) {
    this.#file = file;
    this.#stamp = stamp;
    this.#dataset = dataset;
    this.#copy = copyOf(dataset);
  }

  get schema(): SearchSchema {
    return this.#dataset.schema;
  }

  get notes(): string[] {
    return this.#dataset.notes;
  }

  get now(): number | undefined {
    return this.#dataset.now;
  }

  get tables(): Backend['tables'] {
    return { source: assumedSource(this.schema, fieldName(parse(this.#file.path).name)), assumed: true };
  }

  prepare(): void {
    this.#copy.startIndexing();
  }

  status(): SnapshotStatus {
    return this.#copy.status();
  }

  async refresh(): Promise<number> {
    const stamp = await stampOf(this.#file.path);
    if (stamp === this.#stamp) {
      this.#copy.takenAt = Date.now();
      return 0;
    }
    this.#dataset = await readSearchFile(this.#file);
    this.#stamp = stamp;
    this.#copy.discard();
    this.#copy = copyOf(this.#dataset);
    this.version++;
    this.prepare();
    return this.#dataset.entries.length;
  }

  async count(plan: Plan, now: number): Promise<Counted> {
    return this.#copy.count(plan, now);
  }

  async entries(ids: string[]): Promise<Entry[]> {
    return this.#copy.entries(ids);
  }

  async choices(slot: number): Promise<string[]> {
    return this.#copy.choices(slot);
  }
}
