import { throttled } from '@shared/base/throttle';
import type { CompareRequest } from '@shared/contract/transfer';
import { quoteId } from '@shared/sql/quote';
import { LOADING_MODE } from '@shared/transfer/dump-format';
import type { CompareResult, RowDifference } from '@shared/transfer/results';
import { type FormatColumn, type FormatRow, sqlLiteral } from '@shared/transfer/row-formats';
import type { App } from '../../connections/app';
import type { Job } from '../job';
import { type OutputFile, writeWholeFile } from '../output-file';
import type { KeyRange } from './compared-table';
import { pairTables, type TablePair } from './pair-tables';

type Action = RowDifference['action'];

const CHUNK_ROWS = 2000;
const FETCH_ROWS = 100;
const SHOWN_DIFFERENCES = 500;
const SHOWN_CHARACTERS = 200;
const SHOWN_SCRIPT = 512 * 1024;

/** Foreign keys are off so that no delete cascades into another table. Strict mode refuses a value that does not fit. */
const SCRIPT_HEAD = `SET NAMES utf8mb4;
SET @old_time_zone = @@time_zone, @old_sql_mode = @@sql_mode, @old_foreign_key_checks = @@foreign_key_checks;
SET time_zone = '+00:00', sql_mode = 'STRICT_ALL_TABLES,${LOADING_MODE}', foreign_key_checks = 0;
START TRANSACTION;
`;
const SCRIPT_FOOT = `COMMIT;
SET time_zone = @old_time_zone, sql_mode = @old_sql_mode, foreign_key_checks = @old_foreign_key_checks;
`;

function shown(value: string | null | undefined): string | null | undefined {
  return value && value.length > SHOWN_CHARACTERS ? `${value.slice(0, SHOWN_CHARACTERS)}…` : value;
}

class Comparison {
  readonly #pair: TablePair;
  readonly #file: OutputFile | undefined;
  readonly #job: Job;
  readonly #result: CompareResult;
  #script: string | undefined = '';
  #started = false;

  constructor(pair: TablePair, file: OutputFile | undefined, job: Job) {
    this.#pair = pair;
    this.#file = file;
    this.#job = job;
    const { key, notes } = pair;
    this.#result = {
      key,
      notes,
      same: 0,
      counts: { insert: 0, update: 0, delete: 0 },
      chunks: 0,
      differentChunks: 0,
      differences: [],
    };
  }

  /** Every delete comes before any other statement, so that the unique values it frees can be used again. */
  async run(): Promise<CompareResult> {
    const progress = throttled(this.#job.progress);
    const unfinished: KeyRange[] = [];
    let done = 0;
    for await (const { range, rows, equal } of this.#chunks()) {
      this.#result.chunks++;
      this.#result.same += rows;
      done += rows;
      progress({ step: 'Comparing', done, unit: 'row' });
      if (equal) continue;
      this.#result.differentChunks++;
      const keys = await this.#differingKeys(range);
      await this.#record('delete', keys.delete);
      if (keys.update.length + keys.insert.length > 0) unfinished.push(range);
    }
    for (const [index, range] of unfinished.entries()) {
      progress({ step: 'Reading the rows that differ', done, unit: 'row', fraction: index / unfinished.length });
      const keys = await this.#differingKeys(range);
      await this.#record('update', keys.update);
      await this.#record('insert', keys.insert);
    }
    if (this.#started) await this.#write(SCRIPT_FOOT);
    const { insert, update } = this.#result.counts;
    return { ...this.#result, same: this.#result.same - insert - update, script: this.#script };
  }

  async *#chunks(): AsyncGenerator<{ range: KeyRange; rows: number; equal: boolean }> {
    const { from, to } = this.#pair;
    let after: FormatRow | undefined;
    let leader = to;
    for (;;) {
      const range = { after, last: await leader.boundary(after, CHUNK_ROWS) };
      const [old, wanted] = await Promise.all([from.checksum(range), to.checksum(range)]);
      // Where the other side is far denser, it sets the boundary, so that no chunk outgrows memory.
      if (Math.max(old.count, wanted.count) > CHUNK_ROWS * 2) {
        leader = leader === to ? from : to;
        continue;
      }
      yield { range, rows: wanted.count, equal: old.count === wanted.count && old.sum === wanted.sum };
      if (!range.last) return;
      after = range.last;
    }
  }

  async #differingKeys(range: KeyRange): Promise<Record<Action, string[]>> {
    const [old, wanted] = await Promise.all([this.#pair.from.hashes(range), this.#pair.to.hashes(range)]);
    return {
      delete: [...old.keys()].filter((key) => !wanted.has(key)),
      update: [...wanted.keys()].filter((key) => old.has(key) && old.get(key) !== wanted.get(key)),
      insert: [...wanted.keys()].filter((key) => !old.has(key)),
    };
  }

  async #record(action: Action, keys: readonly string[]): Promise<void> {
    for (let at = 0; at < keys.length; at += FETCH_ROWS) {
      const some = keys.slice(at, at + FETCH_ROWS);
      const [old, wanted] = await Promise.all([
        action === 'insert' ? undefined : this.#pair.from.rows(some),
        action === 'delete' ? undefined : this.#pair.to.rows(some),
      ]);
      const columns = (wanted ?? old)?.columns ?? [];
      if (!this.#started) await this.#write(SCRIPT_HEAD);
      this.#started = true;
      for (const key of some)
        await this.#write(`${this.#describe(action, columns, old?.rows.get(key), wanted?.rows.get(key))};\n`);
    }
  }

  /** Counts and lists one difference, and returns its statement. */
  #describe(action: Action, columns: readonly FormatColumn[], old?: FormatRow, wanted?: FormatRow): string {
    const { from, key } = this.#pair;
    const row = wanted ?? old;
    if (!row) throw new Error(`A row of ${from.name} changed while it was being compared.`);
    const cells = from.columns.map(({ name, selfUpdating }, index) => {
      const literal = sqlLiteral(row[index] ?? null, columns[index]?.kind ?? 'text');
      return {
        column: name,
        from: old?.[index],
        to: wanted?.[index],
        literal,
        selfUpdating,
        pair: `${quoteId(name)} = ${literal}`,
      };
    });
    const keyCells = cells.filter(({ column }) => key.includes(column));
    const changed = cells.filter((cell) => cell.from !== cell.to);
    this.#result.counts[action]++;
    if (this.#result.differences.length < SHOWN_DIFFERENCES) {
      this.#result.differences.push({
        action,
        key: keyCells.map((cell) => shown(cell.to ?? cell.from)).join(', '),
        cells: changed
          .filter((cell) => !keyCells.includes(cell))
          .map((cell) => ({ column: cell.column, from: shown(cell.from), to: shown(cell.to) })),
      });
    }

    const table = quoteId(from.name);
    const where = keyCells.map(({ pair }) => pair).join(' AND ');
    if (action === 'delete') return `DELETE FROM ${table} WHERE ${where}`;
    if (action === 'insert') {
      return `INSERT INTO ${table} (${cells.map(({ column }) => quoteId(column)).join(', ')}) VALUES (${cells.map(({ literal }) => literal).join(', ')})`;
    }
    // A column with ON UPDATE would move to the present unless it is set too.
    const assigned = changed.length > 0 ? cells.filter((cell) => cell.selfUpdating || changed.includes(cell)) : cells;
    return `UPDATE ${table} SET ${assigned.map(({ pair }) => pair).join(', ')} WHERE ${where}`;
  }

  #write(text: string): Promise<void> | undefined {
    this.#script =
      this.#script !== undefined && this.#script.length + text.length <= SHOWN_SCRIPT ? this.#script + text : undefined;
    return this.#file?.write(text);
  }
}

/** Finds the rows in which two tables differ, and writes the script that makes `from` match `to`. It changes neither. */
export async function compareTables(app: App, request: CompareRequest, job: Job): Promise<CompareResult> {
  const { from, to, scriptPath } = request;
  const { signal } = job;
  const [fromLink, toLink] = [
    await app.connections.link(from.connectionId),
    await app.connections.link(to.connectionId),
  ];
  const compare = (file?: OutputFile): Promise<CompareResult> =>
    fromLink.withSession({ database: from.database, signal }, (fromSession) =>
      toLink.withSession({ database: to.database, signal }, async (toSession) =>
        new Comparison(await pairTables(fromSession, toSession, request), file, job).run(),
      ),
    );
  return scriptPath ? writeWholeFile(scriptPath, signal, compare) : compare();
}
