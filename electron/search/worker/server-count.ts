import { toErrorInfo } from '@shared/base/error';
import { EntryTable } from '@shared/search/engine/entry-table';
import { buildMatrix, gather, type Matrix } from '@shared/search/engine/matrix';
import { type SortColumn, sortRows, sortValue } from '@shared/search/engine/sort';
import { isScored, needsGaps, type Plan } from '@shared/search/plan/plan';
import { type Entry, ID_SLOT, scalar, type Value } from '@shared/search/schema';
import { countQuery } from '@shared/search/sql/count-query';
import { assembleEntries, entryQueries, idsCondition } from '@shared/search/sql/entry-queries';
import type { SqlSource } from '@shared/search/sql/source';
import { toNumber } from '@shared/search/values';
import { has } from '@shared/sql/capabilities';
import type { Flavor } from '@shared/sql/flavor';
import { type Database, readAll } from './remote-database';

const FETCH_SIZE = 1000;
/** MySQL gives up on a very long value, and only an administrator can raise its regexp_time_limit. */
export const PATTERN_TIMED_OUT = 3699;

export interface Server {
  source: SqlSource;
  flavor: Flavor;
  database: Database;
}

/** Fetches entries a batch at a time, so that no more than a batch of text need be held. */
export async function* fetchEntries(
  source: SqlSource,
  database: Database,
  ids: string[],
  signal: AbortSignal,
): AsyncGenerator<Entry[]> {
  for (let at = 0; at < ids.length; at += FETCH_SIZE) {
    const statements = entryQueries(source, idsCondition(source, ids.slice(at, at + FETCH_SIZE)));
    yield assembleEntries(source, await readAll(database, statements, signal));
  }
}

/** Gathers matching rows in any order, column by column. */
class MatrixBuilder {
  readonly #source: SqlSource;
  readonly #plan: Plan;
  readonly #ids: string[] = [];
  readonly #sortColumns: SortColumn[];
  readonly #counts: number[][];
  readonly #values: { slot: number; column: number[] }[];
  readonly #closeness: number[] | undefined;

  constructor(source: SqlSource, plan: Plan) {
    this.#source = source;
    this.#plan = plan;
    const { fields, multipliers } = isScored(plan) ? plan.tuning : { fields: [], multipliers: [] };
    this.#sortColumns = plan.order.map(() => []);
    this.#counts = fields.map(() => []);
    this.#values = multipliers.map(({ slots: [slot = 0] }) => ({ slot, column: [] }));
    this.#closeness = needsGaps(plan) ? [] : undefined;
  }

  add(valueIn: (slot: number) => Value, countIn: (field: number) => number, closeness: number): void {
    const { schema } = this.#source;
    this.#ids.push(valueIn(ID_SLOT) ?? '');
    for (const [at, key] of this.#plan.order.entries())
      this.#sortColumns[at]?.push(sortValue(schema, key, valueIn(key.slot)));
    for (const [field, column] of this.#counts.entries()) column.push(countIn(field));
    for (const { slot, column } of this.#values) column.push(toNumber(valueIn(slot), schema.slots[slot]?.type));
    this.#closeness?.push(closeness);
  }

  finish(): Matrix {
    const rows = sortRows(this.#plan.order, this.#sortColumns);
    const doubles = (column: number[]): Float64Array => gather(column, rows, new Float64Array(rows.length));
    return {
      ids: this.#ids,
      rows,
      counts: this.#counts.map((column) => gather(column, rows, new Uint32Array(rows.length))),
      values: this.#values.map(({ column }) => doubles(column)),
      closeness: this.#closeness && doubles(this.#closeness),
    };
  }
}

/**
 * The count matrix without a snapshot. The server counts, and text is fetched only for the rows
 * that it cannot judge exactly and for those whose gaps must be measured.
 */
export async function countOnServer(
  { source, flavor, database }: Server,
  plan: Plan,
  now: number,
  signal: AbortSignal,
  patterns = has(flavor, 'unicodePatterns'),
): Promise<Matrix> {
  const { sql, slots } = countQuery(source, plan, flavor, now, patterns);
  const builder = new MatrixBuilder(source, plan);
  const terms = plan.counted.length;
  const measuresGaps = needsGaps(plan);
  const unread: string[] = [];
  const onRow = (row: Value[]): void => {
    const countsIn = (field: number): Value[] =>
      row.slice(1 + slots.length + field * terms, 1 + slots.length + (field + 1) * terms);
    const hasPair =
      measuresGaps &&
      plan.tuning.fields.some((_, field) => countsIn(field).filter((count) => count !== '0').length > 1);
    if (row[0] !== '0' || hasPair) unread.push(row[1] ?? '');
    else
      builder.add(
        (slot) => row[1 + slots.indexOf(slot)] ?? null,
        (field) => countsIn(field).reduce((sum, count) => sum + Number(count), 0),
        0,
      );
  };
  try {
    await database.stream([sql], onRow, signal);
  } catch (error) {
    if (!patterns || toErrorInfo(error).errno !== PATTERN_TIMED_OUT) throw error;
    return countOnServer({ source, flavor, database }, plan, now, signal, false);
  }

  for await (const entries of fetchEntries(source, database, unread, signal)) {
    const { rows, counts, closeness } = buildMatrix(new EntryTable(source.schema, entries), plan, now);
    rows.forEach((row, at) => {
      builder.add(
        (slot) => scalar(entries[row], slot),
        (field) => counts[field]?.[at] ?? 0,
        closeness?.[at] ?? 0,
      );
    });
  }
  return builder.finish();
}
