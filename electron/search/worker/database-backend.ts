import { toErrorInfo } from '@shared/base/error';
import type { SnapshotStatus } from '@shared/contract/search';
import type { Plan } from '@shared/search/plan/plan';
import type { Wording } from '@shared/search/plan/wording';
import type { Entry, SearchSchema } from '@shared/search/schema';
import { choicesQuery } from '@shared/search/sql/entry-queries';
import type { SqlSource } from '@shared/search/sql/source';
import { fulltextColumns, fulltextIndexesQuery } from '@shared/search/sql/word-queries';
import type { Flavor } from '@shared/sql/flavor';
import type { Backend, Counted } from './backend';
import { LocalCopy } from './local-copy';
import { type Database, readAll } from './remote-database';
import { countOnServer, fetchEntries } from './server-count';
import { ServerWords } from './server-words';
import { type Chunk, SnapshotReader } from './snapshot';

/** Searches a snapshot once there is one, and has the server count until then. */
export class DatabaseBackend implements Backend {
  readonly schema: SearchSchema;
  readonly notes: string[] = [];
  readonly tables: Backend['tables'];
  version = 0;
  #copy: LocalCopy | undefined;
  #chunks: Chunk[] = [];
  #progress: SnapshotStatus = { state: 'server', rows: 0, bytes: 0 };
  #reading: Promise<number> | undefined;
  #prepared = false;
  readonly #words: ServerWords;

  constructor(
    readonly source: SqlSource,
    readonly flavor: Flavor,
    readonly database: Database,
    readonly mayCopy: boolean,
  ) {
    this.schema = source.schema;
    this.tables = { source, assumed: false };
    this.#words = new ServerWords(this);
  }

  prepare(): void {
    // A failure is shown as the reason why the server counts.
    if (!this.#prepared) this.#read().catch(() => undefined);
  }

  status(): SnapshotStatus {
    return this.#copy?.status() ?? this.#progress;
  }

  async refresh(): Promise<number> {
    // FULLTEXT indexes may have come or gone, even where no row has changed.
    this.version++;
    this.#words.forget();
    if (this.#copy) return this.#read();
    this.#prepared = false;
    this.prepare();
    return 0;
  }

  async count(plan: Plan, now: number, signal: AbortSignal): Promise<Counted> {
    const { wording } = plan;
    if (wording?.ranker === 'fulltext' && (await this.#hasIndexes(wording, signal)))
      return { matrix: await this.#words.match(plan, wording, now, signal), method: 'fulltext' };
    if (this.#copy) return this.#copy.count(plan, now);
    const counting = wording ? this.#words.count(plan, wording, now, signal) : countOnServer(this, plan, now, signal);
    return { matrix: await counting, method: 'server' };
  }

  async entries(ids: string[], signal: AbortSignal): Promise<Entry[]> {
    if (this.#copy) return this.#copy.entries(ids);
    const found: Entry[] = [];
    for await (const entries of fetchEntries(this.source, this.database, ids, signal)) found.push(...entries);
    return found;
  }

  async choices(slot: number, signal: AbortSignal): Promise<string[]> {
    if (this.#copy) return this.#copy.choices(slot);
    const results = await readAll(this.database, [choicesQuery(this.source, slot)], signal);
    return results.flat(2).filter((value) => value !== null);
  }

  async #hasIndexes({ fields }: Wording, signal: AbortSignal): Promise<boolean> {
    const indexed = (await readAll(this.database, [fulltextIndexesQuery(this.source)], signal)).flat(2);
    return fulltextColumns(this.source, fields).every((column) => column === undefined || indexed.includes(column));
  }

  /** Callers share one reading, so none of them can cancel it: it ends with the worker. */
  #read(): Promise<number> {
    this.#prepared = true;
    this.#reading ??= this.#takeSnapshot().finally(() => {
      this.#reading = undefined;
    });
    return this.#reading;
  }

  async #takeSnapshot(): Promise<number> {
    if (!this.mayCopy) {
      const reason = 'This is a production table, which is copied only if you agree.';
      this.#progress = { state: 'server', rows: 0, bytes: 0, reason, needsConsent: true };
      return 0;
    }
    const takenAt = Date.now();
    this.#progress = { state: 'loading', rows: 0, bytes: 0 };
    const reader = new SnapshotReader(
      this.source,
      this.database,
      new AbortController().signal,
      (rows, total, bytes) => {
        this.#progress = { state: 'loading', rows, total, bytes };
      },
    );
    try {
      const chunks = await reader.read(this.#chunks);
      if (this.#copy && chunks.every((chunk, at) => chunk === this.#chunks[at])) this.#copy.takenAt = takenAt;
      else
        this.#replace(
          chunks,
          new LocalCopy(
            this.schema,
            chunks.flatMap(({ entries }) => entries),
            this.#progress.bytes,
            takenAt,
          ),
        );
    } catch (error) {
      const { code, message } = toErrorInfo(error);
      this.#progress = { state: 'server', rows: 0, bytes: 0, reason: message };
      if (code !== 'no-snapshot') throw error;
      if (this.#copy) this.#replace([], undefined);
    }
    return reader.rowsRead;
  }

  #replace(chunks: Chunk[], copy: LocalCopy | undefined): void {
    this.#copy?.discard();
    this.#chunks = chunks;
    this.#copy = copy;
    this.version++;
    copy?.startIndexing();
  }
}
