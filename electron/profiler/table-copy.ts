import { hash } from 'node:crypto';
import { type Column, isOfFamily, primaryKeyOf, storedColumns, type Table } from '@shared/schema/model';
import { literalOf, storedAs } from '@shared/schema/risk';
import { quoteId } from '@shared/sql/quote';
import { CellCursor } from '../connections/protocol/cells';
import type { Session } from '../connections/session';

const STATEMENT_LENGTH = 500_000;
/** Of a long value that the statement does not name, only so much is copied. */
const UNNAMED_LENGTH = 200;

/** The literals of some columns, in one row. */
export type Key = readonly string[];

/** Copies chosen rows of one table exactly, each once, and remembers the values that its joins match on. */
export class TableCopy {
  readonly table: Table;
  /** Every row of the real table is here. */
  whole = false;
  readonly #from: Session;
  readonly #to: Session;
  readonly #joined: string[];
  readonly #insert: string;
  readonly #select: string;
  /** By what tells the row from others: the literals of the joined columns. */
  readonly #rows = new Map<string, Key>();

  constructor(
    table: Table,
    sessions: { from: Session; to: Session },
    joined: readonly string[],
    words: ReadonlySet<string>,
  ) {
    this.table = table;
    this.#from = sessions.from;
    this.#to = sessions.to;
    this.#joined = [...new Set(joined)];
    const key = primaryKeyOf(table)?.parts.map(({ column }) => column) ?? [];
    const literal = (column: Column): string => {
      const stored = storedAs(column, table);
      const isCut =
        isOfFamily(stored.type.name, 'text', 'blob') &&
        !words.has(column.name.toLowerCase()) &&
        !key.includes(column.name) &&
        !this.#joined.includes(column.name) &&
        !table.columns.some(({ generated }) => generated);
      return literalOf({
        ...stored,
        sql: isCut ? `LEFT(${quoteId(column.name)}, ${UNNAMED_LENGTH})` : quoteId(column.name),
      });
    };
    const columns = storedColumns(table);
    const matched = this.#joined.flatMap((name) => table.columns.filter((column) => column.name === name));
    this.#insert = `INSERT IGNORE INTO ${quoteId(table.name)} (${columns.map(({ name }) => quoteId(name)).join(', ')}) VALUES `;
    this.#select = `SELECT ${[`CONCAT_WS(',', ${columns.map(literal).join(', ')})`, ...matched.map(literal)].join(', ')} FROM ${quoteId(table.name)}`;
  }

  get size(): number {
    return this.#rows.size;
  }

  /** The distinct values of these joined columns, in some rows that `copy` gave or else in all. NULL matches nothing. */
  keys(columns: readonly string[], rows: Iterable<Key> = this.#rows.values()): Key[] {
    const places = columns.map((name) => this.#joined.indexOf(name));
    const keys = new Map<string, Key>();
    for (const row of rows) {
      const key = places.map((at) => row[at] ?? 'NULL');
      if (!key.includes('NULL')) keys.set(key.join(), key);
    }
    return [...keys.values()];
  }

  /** `clauses` follow the FROM. Resolves to all the rows that they chose, whether or not they were here already. */
  async copy(clauses: string): Promise<Key[]> {
    const chosen: Key[] = [];
    const repeats = new Map<string, number>();
    const cursor = new CellCursor();
    let values = '';
    const flush = (): Promise<unknown> | undefined => {
      const list = values.slice(1);
      values = '';
      return list ? this.#to.run(this.#insert + list) : undefined;
    };
    const nextCell = (buffer: Buffer): string => {
      cursor.next();
      return buffer.toString('latin1', cursor.start, cursor.end);
    };
    await this.#from.stream(`${this.#select} ${clauses}`, {
      onRow: (buffer, start) => {
        cursor.reset(buffer, start);
        const row = nextCell(buffer);
        const key = this.#joined.map(() => nextCell(buffer));
        chosen.push(key);
        // Equal rows of a table without a key are told apart by counting them.
        const digest = hash('sha1', row, 'base64');
        const repeat = (repeats.get(digest) ?? 0) + 1;
        repeats.set(digest, repeat);
        if (this.#rows.has(digest + repeat)) return undefined;
        this.#rows.set(digest + repeat, key);
        values += `,(${row})`;
        return values.length > STATEMENT_LENGTH ? flush() : undefined;
      },
    });
    await flush();
    return chosen;
  }
}
