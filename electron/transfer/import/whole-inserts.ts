import type { Table } from '@shared/schema/model';
import { has } from '@shared/sql/capabilities';
import { insertStatement } from '@shared/transfer/import-plan';
import type { Duplicates } from '@shared/transfer/options';
import type { Prepared } from '../../connections/protocol/prepared';
import type { Outcome, Session } from '../../connections/session';
import { parametersOf, tuplesOf } from './insert-forms';
import { LF } from './load-text';

export interface Insert {
  rows: number;
  send(): Promise<Outcome>;
}

/** An INSERT of a fixed number of rows into one list of columns. `statement` is missing where it was refused. */
interface Bound {
  columns: string;
  rows: number;
  statement?: Prepared;
}

/** Of LOAD DATA's text in one statement. Even tripled by quoting, it fits the smallest usual max_allowed_packet. */
const STATEMENT_BYTES = 256 * 1024;
const MOST_PARAMETERS = 16_000;
/** Preparing costs about as much as one INSERT of as many rows. */
const STATEMENTS_WORTH_PREPARING = 4;

/** Makes INSERTs from the text that LOAD DATA would have been given, which is far quicker than from values. */
export class WholeInserts {
  readonly #session: Session;
  readonly #table: Table;
  readonly #duplicates: Duplicates;
  #bound: Bound | undefined;

  constructor(session: Session, table: Table, duplicates: Duplicates) {
    this.#session = session;
    this.#table = table;
    this.#duplicates = duplicates;
  }

  async of(columns: readonly string[], text: Buffer, rowCount: number): Promise<Generator<Insert, undefined>> {
    if (this.#bound?.columns !== columns.join('\0')) this.#bound = await this.#prepare(columns, text, rowCount);
    return this.#inserts(columns, text);
  }

  async #prepare(columns: readonly string[], text: Buffer, rowCount: number): Promise<Bound | undefined> {
    const fitting = (STATEMENT_BYTES * 0.8 * rowCount) / text.length;
    const rows = Math.floor(Math.min(fitting, MOST_PARAMETERS / columns.length));
    const worthwhile = rows > 0 && rowCount >= rows * STATEMENTS_WORTH_PREPARING;
    if (!worthwhile || !has(this.#session.flavor, 'untypedParameters')) return undefined;
    const marks = Array(rows).fill(`(${columns.map(() => '?').join()})`);
    const statement = await this.#session.prepare(
      insertStatement(this.#table, columns, this.#duplicates, marks.join()),
    );
    return { columns: columns.join('\0'), rows, statement };
  }

  *#inserts(columns: readonly string[], text: Buffer): Generator<Insert, undefined> {
    const session = this.#session;
    const { statement, rows: boundRows } = this.#bound ?? {};
    // No name holds a NUL.
    const [head = '', tail = ''] = insertStatement(this.#table, columns, this.#duplicates, '\0').split('\0');
    for (let start = 0, end = 0; start < text.length; start = end) {
      let rows = 0;
      for (; end < text.length && !(statement && rows === boundRows); rows++) {
        const next = text.indexOf(LF, end) + 1;
        if (rows > 0 && next - start > STATEMENT_BYTES) break;
        end = next;
      }
      const part = text.subarray(start, end);
      if (statement && rows === boundRows && part.length <= STATEMENT_BYTES) {
        const values = parametersOf(part, statement.parameters);
        yield { rows, send: () => session.execute(statement, values) };
      } else {
        const sql = Buffer.concat([Buffer.from(head), tuplesOf(part), Buffer.from(tail)]);
        yield { rows, send: () => session.run(sql) };
      }
    }
  }
}
