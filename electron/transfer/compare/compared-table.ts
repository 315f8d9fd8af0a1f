import { AppError } from '@shared/base/error';
import { type ColumnFacts, exactValueSql } from '@shared/rows/table-facts';
import { findNamed } from '@shared/schema/model';
import { quoteId } from '@shared/sql/quote';
import { type FormatColumn, type FormatRow, sqlLiteral } from '@shared/transfer/row-formats';
import type { Session } from '../../connections/session';
import { readRows } from '../result-rows';

/** The keys after `after`, up to and including `last`. A missing end is open. */
export interface KeyRange {
  after?: FormatRow;
  last?: FormatRow;
}

const LONG_VALUES = /text$|blob$|^json$|^geom|point$|linestring$|polygon$|^vector$/;

/** A value as bytes that are the same on any server that holds the same value. */
function bytesSql(column: ColumnFacts): string {
  const value = column.dataType === 'bit' ? `${quoteId(column.name)} + 0` : exactValueSql(column);
  return `CAST(${column.collation ? `CONVERT(${value} USING utf8mb4)` : value} AS BINARY)`;
}

/** Long values are hashed by themselves, because a concatenation past max_allowed_packet is NULL. */
function fingerprintSql(column: ColumnFacts, long: boolean): string {
  return `IFNULL(${long ? `SHA2(${bytesSql(column)}, 256)` : `HEX(${bytesSql(column)})`}, '-')`;
}

export function isLong({ dataType }: ColumnFacts): boolean {
  return LONG_VALUES.test(dataType);
}

/** A hash of a row, the same on any server. `long` marks the columns that are hashed by themselves. */
export function rowHashSql(columns: readonly ColumnFacts[], long: readonly boolean[]): string {
  const parts = columns.map((column, index) => fingerprintSql(column, long[index] ?? false));
  return `SHA2(CONCAT_WS(',', ${parts.join(', ')}), 256)`;
}

export function sumOfHashesSql(hash: string): string {
  return `SUM(CAST(CONV(LEFT(${hash}, 16), 16, 10) AS UNSIGNED))`;
}

/** One side of a comparison: the statements that read it by ranges of its key. */
export class ComparedTable {
  /** SQL for the hash that stands for a row. */
  readonly shortHash: string;
  readonly #session: Session;
  readonly #key: ColumnFacts[];
  readonly #keyValues: string;
  /** What ranges and ORDER BY are written in terms of. */
  readonly #order: string[];
  readonly #hash: string;
  #keyKinds: FormatColumn[] = [];

  /**
   * `columns` are in the same order on both sides, and `long` marks those that are long on either. With `byBytes`
   * keys are ordered by their bytes, which no index serves but any two servers agree on. With an empty `key`, a row's
   * hash is its key.
   */
  constructor(
    session: Session,
    readonly name: string,
    readonly columns: ColumnFacts[],
    { key, long, byBytes }: { key: readonly string[]; long: readonly boolean[]; byBytes: boolean },
  ) {
    this.#session = session;
    this.#key = key.map((part) => findNamed(columns, part) as ColumnFacts);
    this.#hash = rowHashSql(columns, long);
    this.shortHash = `LEFT(${this.#hash}, 20)`;
    const order = this.#key.map((column) => (byBytes ? bytesSql(column) : quoteId(column.name)));
    this.#order = key.length > 0 ? order : [this.shortHash];
    this.#keyValues = key.length > 0 ? this.#key.map(byBytes ? bytesSql : exactValueSql).join(', ') : this.shortHash;
  }

  /** The key of the row that ends a chunk of `rows` rows; none when fewer are left. */
  async boundary(after: FormatRow | undefined, rows: number): Promise<FormatRow | undefined> {
    const sql = `${this.#select(this.#keyValues, this.#within({ after }))} ORDER BY ${this.#order.join(', ')} LIMIT ${rows - 1}, 1`;
    return (await readRows(this.#session, sql)).rows[0];
  }

  async checksum(range: KeyRange, session = this.#session): Promise<{ count: number; sum: string }> {
    const sum = sumOfHashesSql(this.#hash);
    const [[count, total] = []] = await session.rows(this.#select(`COUNT(*), ${sum}`, this.#within(range)));
    return { count: Number(count), sum: total ?? '' };
  }

  /** The key, as JSON, and the hash of each row. */
  hashes(range: KeyRange): Promise<[string, string][]> {
    return this.#hashes(this.#session, `${this.#within(range)} ORDER BY ${this.#order.join(', ')}`);
  }

  /** The hashes of these rows as they are now, which stay locked until `session` ends its transaction. */
  async lock(session: Session, keys: readonly string[]): Promise<Map<string, string>> {
    return new Map(await this.#hashes(session, `${this.#among(keys)} FOR UPDATE`));
  }

  async highest(column: string, atLeast: bigint): Promise<bigint> {
    const name = quoteId(column);
    const [[value] = []] = await this.#session.rows(this.#select(`MAX(${name})`, `${name} > ${atLeast}`));
    return value && /^\d+$/.test(value) ? BigInt(value) : atLeast;
  }

  async #hashes(session: Session, condition: string): Promise<[string, string][]> {
    const { rows } = await readRows(session, this.#select(`${this.#keyValues}, ${this.shortHash}`, condition));
    return rows.map((row) => [JSON.stringify(row.slice(0, -1)), row.at(-1) ?? '']);
  }

  /** Whole rows, by their keys as JSON. */
  async rows(keys: readonly string[]): Promise<{ columns: FormatColumn[]; rows: Map<string, FormatRow> }> {
    const { columns, rows } = await readRows(
      this.#session,
      this.#select(`${this.#keyValues}, ${this.columns.map(exactValueSql).join(', ')}`, this.#among(keys)),
    );
    const width = this.#order.length;
    return {
      columns: this.columns.map(({ name }, index) => ({ name, kind: columns[width + index]?.kind ?? 'text' })),
      rows: new Map(rows.map((row) => [JSON.stringify(row.slice(0, width)), row.slice(width)])),
    };
  }

  /** Learns how keys are spelled as literals, and checks a key that no index vouches for. */
  async prepare(indexed: boolean): Promise<void> {
    this.#keyKinds = (await readRows(this.#session, this.#select(this.#keyValues, 'FALSE'))).columns;
    if (indexed || this.#key.length === 0) return;
    const names = this.#key.map(({ name }) => quoteId(name));
    const faulty = `COUNT(*) > 1 OR ${names.map((name) => `${name} IS NULL`).join(' OR ')}`;
    const found = await this.#session.rows(
      `SELECT ${names.join(', ')} FROM ${quoteId(this.name)} GROUP BY ${names.join(', ')} HAVING ${faulty} LIMIT 1`,
    );
    if (found.length === 0) return;
    throw new AppError(
      'bad-key',
      `${names.join(', ')} is NULL or repeats in ${this.name}, so it does not tell rows apart.`,
      {
        hint: 'Choose other key columns (--key).',
      },
    );
  }

  #among(keys: readonly string[]): string {
    const tuples = keys.map((key) => `(${this.#literals(JSON.parse(key) as FormatRow).join(', ')})`);
    return `(${this.#order.join(', ')}) IN (${tuples.join(', ')})`;
  }

  #select(list: string, condition: string): string {
    return `SELECT ${list} FROM ${quoteId(this.name)} WHERE ${condition}`;
  }

  #literals(key: FormatRow): string[] {
    return this.#keyKinds.map(({ kind }, index) => sqlLiteral(key[index] ?? null, kind));
  }

  #compared(key: FormatRow, operator: string): string[] {
    return this.#literals(key).map((literal, index) => `${this.#order[index]} ${operator} ${literal}`);
  }

  /** Written out part by part, since servers use no index for a comparison of rows. */
  #beyond(key: FormatRow, operator: string, lastOperator: string): string {
    const [equal, strict] = [this.#compared(key, '='), this.#compared(key, operator)];
    strict.splice(-1, 1, ...this.#compared(key, lastOperator).slice(-1));
    return `(${strict.map((part, index) => [...equal.slice(0, index), part].join(' AND ')).join(' OR ')})`;
  }

  #within({ after, last }: KeyRange): string {
    return (
      [after && this.#beyond(after, '>', '>'), last && this.#beyond(last, '<', '<=')].filter(Boolean).join(' AND ') ||
      'TRUE'
    );
  }
}
