import { AppError } from '@shared/base/error';
import type { Entry } from '@shared/search/schema';
import {
  assembleEntries,
  checksumQuery,
  chunkEndQuery,
  entryQueries,
  type IdRange,
  rangeCondition,
} from '@shared/search/sql/entry-queries';
import type { SqlSource } from '@shared/search/sql/source';
import { weigh } from './local-copy';
import { type Database, readAll } from './remote-database';

const CHUNK_ROWS = 1000;
const CHECKSUMS_PER_STATEMENT = 50;
const MAX_ROWS = 500_000;
const BUDGET_MIB = 768;
/** The word index, and the room needed to build it, beside the text. */
const INDEX_ALLOWANCE = 2;
const MAX_MINUTES = 5;
/** A pace is not judged by its first moments. */
const PATIENCE_MS = 10_000;

export interface Chunk extends IdRange {
  entries: Entry[];
  bytes: number;
  checksum: number;
}

type OnProgress = (rows: number, total: number, bytes: number) => void;

function giveUp(reason: string): AppError {
  return new AppError('no-snapshot', reason);
}

/** Reads a table in chunks by id. Given the chunks of an earlier reading, it reads only those that have changed. */
export class SnapshotReader {
  readonly #source: SqlSource;
  readonly #database: Database;
  readonly #signal: AbortSignal;
  readonly #onProgress: OnProgress;
  /** How many rows came from the server. */
  rowsRead = 0;
  readonly #chunks: Chunk[] = [];
  readonly #started = Date.now();
  #rows = 0;
  #bytes = 0;
  #total = 0;

  constructor(source: SqlSource, database: Database, signal: AbortSignal, onProgress: OnProgress) {
    this.#source = source;
    this.#database = database;
    this.#signal = signal;
    this.#onProgress = onProgress;
  }

  async read(earlier: Chunk[]): Promise<Chunk[]> {
    const capped = `SELECT COUNT(*) FROM (SELECT 1 FROM ${this.#source.from} LIMIT ${MAX_ROWS + 1}) AS capped`;
    this.#total = Number(await this.#value(capped));
    if (this.#total > MAX_ROWS) throw giveUp(`There are more than ${MAX_ROWS.toLocaleString('en-GB')} rows.`);
    const checksums = await this.#checksums(earlier);
    for (const [at, chunk] of earlier.entries()) {
      if (checksums[at] === chunk.checksum) this.#keep(chunk);
      else if (chunk.last !== undefined) await this.#readChunk(chunk);
      else await this.#readFrom(chunk.after);
    }
    if (earlier.length === 0) await this.#readFrom(undefined);
    return this.#chunks;
  }

  async #value(sql: string): Promise<string | undefined> {
    return (await readAll(this.#database, [sql], this.#signal))[0]?.[0]?.[0] ?? undefined;
  }

  async #checksums(chunks: Chunk[]): Promise<number[]> {
    const sums = chunks.map((chunk) => `(${checksumQuery(this.#source, rangeCondition(this.#source, chunk))})`);
    const statements: string[] = [];
    while (sums.length > 0) statements.push(`SELECT ${sums.splice(0, CHECKSUMS_PER_STATEMENT).join(', ')}`);
    return statements.length > 0 ? (await readAll(this.#database, statements, this.#signal)).flat(2).map(Number) : [];
  }

  /** The last chunk is left open, so that it takes in the rows that are added later. */
  async #readFrom(start: string | undefined): Promise<void> {
    let after = start;
    do {
      const last = await this.#value(chunkEndQuery(this.#source, after, CHUNK_ROWS));
      await this.#readChunk({ after, last });
      after = last;
    } while (after !== undefined);
  }

  async #readChunk({ after, last }: IdRange): Promise<void> {
    const statements = entryQueries(this.#source, rangeCondition(this.#source, { after, last }), true);
    const results = statements.map((): (string | null)[][] => []);
    let checksum = 0;
    let received = this.#bytes;
    await this.#database.stream(
      statements,
      (row, statement) => {
        checksum += Number(row.at(-1));
        results[statement]?.push(row);
        for (const cell of row) received += cell?.length ?? 0;
        this.#checkBudget(received);
      },
      this.#signal,
    );
    const entries = assembleEntries(this.#source, results);
    this.rowsRead += entries.length;
    this.#keep({ after, last, entries, checksum, bytes: weigh(entries) });
  }

  #checkBudget(bytes: number): void {
    if (bytes * INDEX_ALLOWANCE > BUDGET_MIB * 2 ** 20)
      throw giveUp(`A snapshot would take more than ${BUDGET_MIB} MiB.`);
  }

  #keep(chunk: Chunk): void {
    this.#chunks.push(chunk);
    this.#rows += chunk.entries.length;
    this.#bytes += chunk.bytes;
    const timesMore = Math.max(1, this.#total / Math.max(1, this.#rows));
    const elapsed = Date.now() - this.#started;
    this.#checkBudget(this.#bytes * timesMore);
    if (elapsed > PATIENCE_MS && elapsed * (timesMore - 1) > MAX_MINUTES * 60_000) {
      throw giveUp(`A snapshot would take more than ${MAX_MINUTES} minutes to load.`);
    }
    this.#onProgress(this.#rows, this.#total, this.#bytes);
  }
}
