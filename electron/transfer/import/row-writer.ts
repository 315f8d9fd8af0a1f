import { setImmediate as nextTurn } from 'node:timers/promises';
import { toErrorInfo } from '@shared/base/error';
import type { Table } from '@shared/schema/model';
import { quoteId, quoteString } from '@shared/sql/quote';
import { isGeneratedRounding } from '@shared/sql/warnings';
import { DEFAULT_VALUE, type ImportValue } from '@shared/transfer/convert-cell';
import { insertStatement } from '@shared/transfer/import-plan';
import type { Duplicates } from '@shared/transfer/options';
import type { SourceRow } from '@shared/transfer/source-row';
import type { Outcome, Session } from '../../connections/session';
import { readWarnings } from '../../query/outcomes';
import { isHarmlessWarning } from '../server-facts';
import type { ConvertedRow, RowBatch } from './row-batch';
import { WholeInserts } from './whole-inserts';

export interface WriterOptions {
  table: Table;
  duplicates: Duplicates;
  transactional: boolean;
  /** May throw, to stop the import. */
  reject(row: SourceRow, reason: string): Promise<void> | undefined;
}

const DUPLICATE_KEY = new Set([1062, 1586]);
/** Faults of one row that carry the general SQLSTATE: no default, wrong value, CHECK, partition, geometry. */
const ROW_ERRORS = new Set([1364, 1366, 1411, 1525, 1526, 3037, 3548, 3643, 3819, 3903]);
const LOCAL_INFILE_OFF = new Set([1148, 3948, 4166, 1235]);
const INSERT_CHARACTERS = 256 * 1024;
/** In place of an error number: the statement ran, so its work has yet to be undone. */
const WARNED = -1;

interface Fault {
  errno: number;
  message: string;
}

function rowFault(error: unknown): Fault {
  const { errno = 0, sqlState = '', message } = toErrorInfo(error);
  if (/^(?:01|22|23|45)/.test(sqlState) || ROW_ERRORS.has(errno)) return { errno, message };
  throw error;
}

function tuple(values: readonly ImportValue[]): string {
  const literals = values.map((value) => (typeof value === 'string' ? quoteString(value) : (value?.sql ?? 'NULL')));
  return `(${literals.join(',')})`;
}

/**
 * Sends rows to one table. A batch goes whole at first, by LOAD DATA LOCAL or else as INSERTs made from the same bytes.
 * If it draws an error or a warning it is rolled back, and sent as INSERTs that are halved until the rows at fault
 * stand alone.
 */
export class RowWriter {
  readonly #session: Session;
  readonly #options: WriterOptions;
  readonly #whole: WholeInserts;
  readonly counts = { imported: 0, updated: 0, skipped: 0 };
  /** A warning about a row that went into a table that cannot roll back. */
  keptWarning: string | undefined;
  #mayLoad: boolean;

  constructor(session: Session, options: WriterOptions) {
    this.#session = session;
    this.#options = options;
    this.#whole = new WholeInserts(session, options.table, options.duplicates);
    this.#mayLoad = options.transactional && options.duplicates !== 'update';
  }

  async write(batch: RowBatch): Promise<void> {
    if (this.#options.transactional && (await this.#writeWhole(batch))) return;
    const updating = this.#options.duplicates === 'update';
    let group: ConvertedRow[] = [];
    let columns = batch.columns;
    let size = 0;
    for (const row of batch.rows()) {
      // An update must leave alone the columns for which the row has no value.
      const present = (_: unknown, index: number): boolean => row.values[index] !== DEFAULT_VALUE;
      const partial = updating && row.values.includes(DEFAULT_VALUE) && row.values.some(present);
      const own = partial ? batch.columns.filter(present) : batch.columns;
      const sameColumns = own === columns || own.join('\0') === columns.join('\0');
      if (group.length > 0 && (!sameColumns || size > INSERT_CHARACTERS || !this.#options.transactional)) {
        await this.#insert(columns, group);
        [group, size] = [[], 0];
      }
      columns = own;
      group.push(partial ? { source: row.source, values: row.values.filter(present) } : row);
      for (const value of row.values) size += 4 + (typeof value === 'string' ? value.length : (value?.sql.length ?? 0));
    }
    if (group.length > 0) await this.#insert(columns, group);
  }

  async #writeWhole(batch: RowBatch): Promise<boolean> {
    const { text } = batch;
    if (!text) return false;
    if (this.#mayLoad && batch.suitsLoadData) {
      const loaded = await this.#load(batch, text);
      // Unless the server turned out to refuse LOAD DATA, that settles it.
      if (this.#mayLoad) return loaded;
    }
    return this.#session.charset === 'utf8mb4' && this.#insertWhole(batch, text);
  }

  async #load({ columns, length }: RowBatch, content: Buffer): Promise<boolean> {
    const into = `${quoteId(this.#options.table.name)} CHARACTER SET utf8mb4 (${columns.map(quoteId).join(', ')})`;
    try {
      const send = (): Promise<Outcome> =>
        this.#session.load(`LOAD DATA LOCAL INFILE 'rows' INTO TABLE ${into}`, content);
      return (await this.#attempt(length, send)) === undefined;
    } catch (error) {
      if (!LOCAL_INFILE_OFF.has(toErrorInfo(error).errno ?? 0)) throw error;
      this.#mayLoad = false;
      return false;
    }
  }

  async #insertWhole({ columns, length }: RowBatch, text: Buffer): Promise<boolean> {
    const inserts = await this.#whole.of(columns, text, length);
    const counts = { ...this.counts };
    await this.#session.run('SAVEPOINT whole');
    for (let insert = inserts.next().value; insert; ) {
      // The next statement is written while the server runs this one.
      const [fault, next] = await Promise.all([
        this.#store(insert.rows, insert.send),
        nextTurn().then(() => inserts.next().value),
      ]);
      if (fault) {
        await this.#session.run('ROLLBACK TO SAVEPOINT whole');
        Object.assign(this.counts, counts);
        return false;
      }
      insert = next;
    }
    return true;
  }

  async #insert(columns: readonly string[], rows: readonly ConvertedRow[]): Promise<void> {
    const { table, duplicates, reject } = this.#options;
    const only = rows.length === 1 ? rows[0] : undefined;
    const tuples = rows.map(({ values }) => tuple(values)).join(',');
    // IGNORE would hide a lone row's other faults.
    const sql = insertStatement(table, columns, only && duplicates === 'skip' ? 'error' : duplicates, tuples);
    const fault = await this.#attempt(rows.length, () => this.#session.run(sql));
    if (!fault) return;
    if (only && duplicates === 'skip' && DUPLICATE_KEY.has(fault.errno)) this.counts.skipped++;
    else if (only) await reject(only.source, `${fault.message.replace(/ at row \d+$/, '')}.`);
    else {
      await this.#insert(columns, rows.slice(0, rows.length >> 1));
      await this.#insert(columns, rows.slice(rows.length >> 1));
    }
  }

  /** Keeps the statement's work only if every row went in unchanged. Otherwise gives the first fault. */
  async #attempt(rows: number, send: () => Promise<Outcome>): Promise<Fault | undefined> {
    if (this.#options.transactional) await this.#session.run('SAVEPOINT batch');
    const fault = await this.#store(rows, send);
    if (fault?.errno === WARNED) await this.#session.run('ROLLBACK TO SAVEPOINT batch');
    return fault;
  }

  /** Counts the statement's rows, or gives its first fault. */
  async #store(rows: number, send: () => Promise<Outcome>): Promise<Fault | undefined> {
    const { transactional, duplicates } = this.#options;
    let outcome: Outcome;
    try {
      outcome = await send();
    } catch (error) {
      return rowFault(error);
    }
    const missing = duplicates === 'update' ? 0 : rows - outcome.affectedRows;
    const message =
      (await this.#firstWarning(outcome)) ??
      (missing > 0 && duplicates !== 'skip' ? 'The server did not store it' : undefined);
    if (message && transactional) return { errno: WARNED, message };
    this.keptWarning ??= message;
    this.counts.imported += rows - missing;
    this.counts.skipped += missing;
    // A changed row counts twice.
    this.counts.updated += Math.max(0, outcome.affectedRows - rows);
    return undefined;
  }

  async #firstWarning({ warningCount }: Outcome): Promise<string | undefined> {
    if (warningCount === 0) return undefined;
    const warnings = await readWarnings(this.#session);
    const expected = (code: number): boolean =>
      isHarmlessWarning(code) || (this.#options.duplicates === 'skip' && DUPLICATE_KEY.has(code));
    const found = warnings.find(
      (warning) => !expected(Number(warning.code)) && !isGeneratedRounding(warning, this.#options.table.columns),
    )?.message;
    return found ?? (warnings.length < warningCount ? 'The server gave more warnings than it lists' : undefined);
  }
}
