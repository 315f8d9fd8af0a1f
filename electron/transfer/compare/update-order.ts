import { createHash } from 'node:crypto';
import { groupBy } from '@shared/base/group-by';
import {
  type Column,
  familyOf,
  findNamed,
  integerRange,
  namesIn,
  storedColumns,
  type Table,
} from '@shared/schema/model';
import { quoteId } from '@shared/sql/quote';
import type { FormatRow } from '@shared/transfer/row-formats';
import type { TablePair } from './pair-tables';
import { assignSql, deleteSql, insertSql, updateSql } from './row-statements';
import type { RowChange, TableComparison } from './table-comparison';

const SHORTEST_SPARE_TEXT = 8;

interface UniqueKey {
  /** `at` is the column's place in a compared row. */
  readonly parts: readonly { column: Column; at: number; length?: number }[];
  /** It holds an expression, so that only the server knows which rows clash. */
  readonly isComputed: boolean;
}

function columnsBehind(table: Table, sql: string): Column[] {
  const names = namesIn(sql);
  return table.columns
    .filter(({ name }) => names.has(name.toLowerCase()))
    .flatMap((column) =>
      column.generated
        ? columnsBehind(
            { ...table, columns: table.columns.filter((other) => other !== column) },
            column.generated.expression,
          )
        : column,
    );
}

function uniqueKeys({ table, from }: TablePair): UniqueKey[] {
  return table.indexes
    .filter(({ kind }) => kind === 'primary' || kind === 'unique')
    .map(({ parts }) => ({
      isComputed: parts.some(({ column }) => !column || findNamed(table.columns, column)?.generated),
      parts: parts
        .flatMap(({ column = '', expression = quoteId(column), length }) =>
          columnsBehind(table, expression).map((each) => ({
            column: each,
            at: from.columns.findIndex(({ name }) => name === each.name),
            length,
          })),
        )
        .filter(({ at }) => at >= 0),
    }));
}

/** What the key holds, compared as loosely as the common collations do; nothing when a NULL exempts the row. */
function heldBy({ parts }: UniqueKey, row: FormatRow = []): string | undefined {
  const values = parts.map(({ column, at, length }) => {
    const text = row[at];
    if (typeof text !== 'string') return undefined;
    if (['binary', 'blob'].includes(familyOf(column.type.name))) return text.slice(0, length && 2 + 2 * length);
    return text.normalize('NFKD').replace(/\p{M}/gu, '').slice(0, length).trimEnd().toUpperCase();
  });
  return values.includes(undefined) ? undefined : JSON.stringify(values);
}

function moves({ parts }: UniqueKey, { oldRow, wantedRow }: RowChange): boolean {
  return parts.some(({ at }) => oldRow?.[at] !== wantedRow?.[at]);
}

/** Each row after those that give up a value which it takes. `aside` are the rows that close a circle. */
function inTurn(
  keys: readonly UniqueKey[],
  movers: readonly RowChange[],
): { order: RowChange[]; aside: Set<RowChange> } {
  const holders = keys.map((key) =>
    groupBy(
      movers.filter((row) => moves(key, row)),
      ({ oldRow }) => heldBy(key, oldRow),
    ),
  );
  const blockers = (row: RowChange): RowChange[] =>
    keys.flatMap((key, at) => {
      const wanted = heldBy(key, row.wantedRow);
      return wanted === undefined ? [] : (holders[at]?.get(wanted) ?? []).filter((other) => other !== row);
    });
  const computed = movers.filter((row) => keys.some((key) => key.isComputed && moves(key, row)));
  const aside = new Set(computed.length > 1 ? computed : []);
  const [started, done] = [new Set<RowChange>(), new Set<RowChange>()];
  // A stack of its own, since a renumbered list is one chain as long as the table.
  const stack = movers.toReversed();
  for (let row = stack.at(-1); row; row = stack.at(-1)) {
    if (started.has(row)) {
      done.add(row);
      stack.pop();
      continue;
    }
    started.add(row);
    for (const other of blockers(row)) {
      if (!started.has(other)) stack.push(other);
      else if (!done.has(other)) aside.add(other);
    }
  }
  return { order: [...done], aside };
}

/** Gives values that no row of either side has, for a row to hold while another takes its own. */
class SpareValues {
  readonly #pair: TablePair;
  readonly #checked: Set<Column>;
  readonly #highest = new Map<string, bigint>();

  constructor(pair: TablePair) {
    const { table } = pair;
    const checks = [
      ...table.checks.map(({ expression }) => expression),
      ...table.columns.flatMap(({ check }) => check ?? []),
    ];
    this.#pair = pair;
    this.#checked = new Set(
      [...checks, table.partitioning?.expression ?? ''].flatMap((sql) => columnsBehind(table, sql)),
    );
  }

  /** A column of the key, and SQL for its value. */
  async freeing({ parts, isComputed }: UniqueKey, row: RowChange): Promise<[string, string] | undefined> {
    for (const { column, length } of isComputed ? [] : parts) {
      const { name, type, nullable, autoIncrement } = column;
      if (this.#checked.has(column) || autoIncrement || this.#pair.key.includes(name)) continue;
      if (nullable) return [name, 'NULL'];
      const room = Math.min(length ?? 16, type.length ?? 16, 16);
      if (['char', 'text', 'binary'].includes(familyOf(type.name)) && room >= SHORTEST_SPARE_TEXT)
        return [
          name,
          `'~${createHash('sha256')
            .update(row.id)
            .digest('hex')
            .slice(0, room - 1)}'`,
        ];
      if (familyOf(type.name) !== 'integer') continue;
      const next = (await this.#highestOf(name)) + 1n;
      this.#highest.set(name, next);
      if (next <= integerRange(type.name, type.unsigned ?? false).max) return [name, String(next)];
    }
    return undefined;
  }

  async #highestOf(name: string): Promise<bigint> {
    const known = this.#highest.get(name);
    if (known !== undefined) return known;
    const { from, to } = this.#pair;
    return to.highest(name, await from.highest(name, 0n));
  }
}

/** A table's updates, in an order in which no unique value is held by two rows at once. */
export async function* updateStatements(comparison: TableComparison): AsyncGenerator<string> {
  const { pair } = comparison;
  const keys = uniqueKeys(pair);
  const movers: RowChange[] = [];
  for await (const change of comparison.changes('update')) {
    if (keys.some((key) => moves(key, change))) movers.push(change);
    else yield updateSql(pair, change);
  }
  const { order, aside } = inTurn(keys, movers);
  const spare = new SpareValues(pair);
  // Deleting and inserting a row would lose the columns that the source lacks.
  const canReinsert = storedColumns(pair.table).length === pair.from.columns.length;
  const finishes = new Map<RowChange, string>();
  for (const row of aside) {
    const moving = keys.filter((key) => moves(key, row));
    const found: [string, string][] = [];
    for (const key of moving) {
      const value = await spare.freeing(key, row);
      if (value) found.push(value);
    }
    const values = new Map(found);
    if (found.length < moving.length && canReinsert) {
      yield deleteSql(pair, row);
      finishes.set(row, insertSql(pair, row));
    } else if (values.size > 0) {
      yield assignSql(pair, row, [...values].map(([name, value]) => `${quoteId(name)} = ${value}`).join(', '));
      finishes.set(row, updateSql(pair, row, [...values.keys()]));
    }
  }
  for (const row of order) yield finishes.get(row) ?? updateSql(pair, row);
}
