import { isDeepEqual } from '@shared/base/deep-equal';
import { type Column, findNamed, hasCharset, type Index, type Table } from '@shared/schema/model';
import { quoteId } from '@shared/sql/quote';
import { STRICT_MODE } from '../scratch';

/** Whatever the project's own mode is, a value that does not fit stops the copy. A key of 0 stays 0. */
export const COPY_MODE = `${STRICT_MODE},NO_AUTO_VALUE_ON_ZERO`;

/** In the order in which they can be made while rows are being written. They are dropped in the reverse. */
export const MIRRORED_EVENTS = ['DELETE', 'UPDATE', 'INSERT'] as const;
export type MirroredEvent = (typeof MIRRORED_EVENTS)[number];

interface Pair {
  from: Column;
  to: Column;
}

function identifies({ kind, parts }: Index, table: Table): boolean {
  const isWhole = parts.every(
    ({ column = '', length }) => !length && findNamed(table.columns, column)?.nullable === false,
  );
  return (kind === 'primary' || kind === 'unique') && isWhole;
}

/** The SQL that keeps the rows of a table and of its altered copy in step. */
export class RowMirror {
  readonly #before: Table;
  readonly #after: Table;
  readonly #pairs: Pair[];
  /** The columns that tell a row from all others in both tables. */
  readonly #key: Pair[];
  readonly #copy: string;

  constructor(before: Table, after: Table, fates: ReadonlyMap<string, string | null>) {
    this.#before = before;
    this.#after = after;
    this.#copy = quoteId(after.name);
    this.#pairs = before.columns.flatMap((from) => {
      const fate = fates.get(from.name.toLowerCase());
      const to = fate === null ? undefined : findNamed(after.columns, fate ?? from.name);
      return to && !to.generated ? [{ from, to }] : [];
    });
    this.#key = this.#sharedKey();
  }

  #sharedKey(): Pair[] {
    const keysOf = (table: Table, side: keyof Pair): (Pair | undefined)[][] =>
      table.indexes
        .filter((index) => identifies(index, table))
        .map(({ parts }) => parts.map(({ column }) => this.#pairs.find((pair) => pair[side].name === column)));
    const olds = keysOf(this.#before, 'from');
    const shared = keysOf(this.#after, 'to').find((key) =>
      olds.some((old) => old.length === key.length && old.every((pair) => pair && key.includes(pair))),
    );
    return (shared ?? []) as Pair[];
  }

  /** Why the copy could not get the rows that the ALTER itself would leave. */
  get obstacle(): string | undefined {
    if (this.#key.length === 0) return 'it needs a primary key, or a unique key without NULLs, that the change keeps';
    for (const column of this.#after.columns.filter(({ generated }) => !generated)) {
      const { from } = this.#pairs.find(({ to }) => to === column) ?? {};
      if (column.autoIncrement && !from?.autoIncrement) return `${column.name} would be numbered in another order`;
      if (!from && !column.nullable && column.default.kind === 'none')
        return `the new column ${column.name} has neither NULL nor a default, so writes would fail during the copy`;
      if (from && (from.type.name === 'timestamp') !== (column.type.name === 'timestamp'))
        return `${column.name} changes to or from TIMESTAMP, which each writer would do in its own time zone`;
    }
    return undefined;
  }

  /** A value of the old table in the collation of the new column, so that the two can be compared by its index. */
  #asNew({ from, to }: Pair, row: string): string {
    const value = `${row}.${quoteId(from.name)}`;
    if (!hasCharset(to.type.name)) return value;
    const { charset, collation } = to.charset || to.collation ? to : this.#after.options;
    const converted = `CONVERT(${value} USING ${charset ?? collation?.split('_')[0]})`;
    return collation ? `${converted} COLLATE ${collation}` : converted;
  }

  #isRow(row: string): string {
    return this.#key.map((pair) => `${this.#copy}.${quoteId(pair.to.name)} = ${this.#asNew(pair, row)}`).join(' AND ');
  }

  get #insertInto(): string {
    return `INSERT INTO ${this.#copy} (${this.#pairs.map(({ to }) => quoteId(to.name)).join(', ')})`;
  }

  get #keyColumn(): string {
    return `${this.#copy}.${quoteId(this.#key[0]?.to.name ?? '')}`;
  }

  /** Unlike REPLACE, these never remove another row to make room: a write that breaks a new key fails. */
  triggerBody(event: MirroredEvent): string {
    const remove = `DELETE FROM ${this.#copy} WHERE ${this.#isRow('OLD')}`;
    const insert = `${this.#insertInto} VALUES (${this.#pairs.map(({ from }) => `NEW.${quoteId(from.name)}`).join(', ')})`;
    if (event !== 'UPDATE') return event === 'DELETE' ? remove : insert;
    const keyStays = this.#key.map(({ from }) => `OLD.${quoteId(from.name)} = NEW.${quoteId(from.name)}`).join(' AND ');
    // An UPDATE of a row that is not copied yet would lock a gap. The key refuses NULL if another row was hit.
    const guard = `${this.#keyColumn} = IF(${this.#isRow('NEW')}, ${this.#keyColumn}, NULL)`;
    const sets = this.#pairs.map(({ from, to }) => `${quoteId(to.name)} = NEW.${quoteId(from.name)}`);
    const upsert = `${insert} ON DUPLICATE KEY UPDATE ${[guard, ...sets].join(', ')}`;
    const newKey = this.#key.map(({ from, to }) => `${quoteId(to.name)} = NEW.${quoteId(from.name)}`).join(', ');
    const move = `UPDATE ${this.#copy} SET ${newKey} WHERE ${this.#isRow('OLD')}`;
    return `BEGIN IF NOT (${keyStays}) THEN ${move}; END IF; ${upsert}; END`;
  }

  /** Copies the rows of `FROM ...`, and passes over those that a trigger has brought already. */
  chunk(source: Uint8Array): Buffer {
    const select = `${this.#insertInto} SELECT ${this.#pairs.map(({ from }) => quoteId(from.name)).join(', ')} `;
    const skip = `\nON DUPLICATE KEY UPDATE ${this.#keyColumn} = ${this.#keyColumn}`;
    return Buffer.concat([Buffer.from(select), source, Buffer.from(skip)]);
  }

  /** One snapshot of the rows in the table, those in the copy, and those that the copy lacks or holds otherwise. */
  get comparison(): string {
    const encoding = (table: Table, column: Column): unknown =>
      hasCharset(column.type.name) && (column.collation ?? column.charset ?? table.options.collation);
    const same = this.#pairs
      .filter(({ from, to }) => isDeepEqual(from.type, to.type))
      .filter(({ from, to }) => encoding(this.#before, from) === encoding(this.#after, to))
      .map(
        ({ from, to }) =>
          `CAST(o.${quoteId(from.name)} AS BINARY) <=> CAST(${this.#copy}.${quoteId(to.name)} AS BINARY)`,
      );
    const agrees = [`${this.#keyColumn} IS NOT NULL`, ...same].join(' AND ');
    return `SELECT COUNT(*), (SELECT COUNT(*) FROM ${this.#copy}), COALESCE(SUM(NOT (${agrees})), 0)
      FROM ${quoteId(this.#before.name)} AS o LEFT JOIN ${this.#copy} ON ${this.#isRow('o')}`;
  }
}
