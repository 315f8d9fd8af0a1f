import { type Column, findNamed, type Schema, sameName, type Table } from '../../schema/model';
import { findTable, sameTableName } from '../../sql/table-names';
import { factsOf, type StatementFacts } from '../statement-facts';
import type { RanStatement } from './model';
import {
  type Alteration,
  type Copy,
  readAlteration,
  readCopy,
  readUpdate,
  replacedTable,
  type Update,
} from './statements';

interface Tracked {
  /** Its name at the start. Something made since has none, and so holds no real data and has no code that uses it. */
  readonly origin?: string;
  name: string;
  gone?: boolean;
}

export interface TrackedColumn extends Tracked {
  /** A statement has read its values into another place. */
  copied?: boolean;
  hasNoNulls?: boolean;
  /** Its definition at the start. */
  readonly first?: Column;
  lastUpdate?: string;
  /** Members of an ENUM whose rows have been given another. */
  vacated?: string[];
}

export interface TrackedTable extends Tracked {
  columns: TrackedColumn[];
  /** A statement has read all its rows into another table. */
  copiedRows?: boolean;
  /** Its rows are no longer those of the start. */
  rewritten?: boolean;
}

export interface ColumnMove {
  tracked: TrackedColumn;
  before?: Column;
  after?: Column;
}

/** What one statement did to one table. */
export interface TableMove {
  tracked: TrackedTable;
  before?: Table;
  after?: Table;
  /** Empty for a table that is dropped. */
  columns: ColumnMove[];
  /** Each is set only where the statement is aimed at this table. */
  deletesRows?: 'all' | 'some';
  replacesRows?: boolean;
  update?: Update;
  alteration?: Alteration;
  /** Earlier statements had changed its rows. */
  wasRewritten: boolean;
}

function columnMoves(
  tracked: TrackedTable,
  before: Table | undefined,
  after: Table,
  facts?: StatementFacts,
): ColumnMove[] {
  const moves: ColumnMove[] = (before?.columns ?? []).map((column) => {
    const rename = facts?.renames.find(({ kind, from }) => kind === 'column' && sameName(from, column.name));
    // A column that is dropped and added again in one statement is another column.
    const isDropped = facts?.droppedColumns.some((name) => sameName(name, column.name));
    return {
      tracked: findNamed(tracked.columns, column.name) ?? { name: column.name },
      before: column,
      after: isDropped ? undefined : findNamed(after.columns, rename?.to ?? column.name),
    };
  });
  for (const column of after.columns)
    if (!moves.some((move) => move.after === column)) moves.push({ tracked: { name: column.name }, after: column });
  for (const move of moves) Object.assign(move.tracked, move.after ? { name: move.after.name } : { gone: true });
  tracked.columns = moves.filter((move) => move.after).map((move) => move.tracked);
  return moves;
}

/** Each table's name after the statement's renames, which see the names that those before them left. */
function namesAfter(schema: Schema, { renames }: StatementFacts): Map<Table, string> {
  const names = new Map(schema.tables.map((table) => [table, table.name]));
  for (const { from, to } of renames.filter(({ kind }) => kind === 'table'))
    for (const [table, name] of names) if (sameTableName(schema, name, from)) names.set(table, to);
  return names;
}

/** Follows tables and columns through statements, to tell what was there at the start under any later name. */
export class Lineage {
  #tables: TrackedTable[];

  constructor(start: Schema) {
    this.#tables = start.tables.map(({ name, columns }) => ({
      origin: name,
      name,
      columns: columns.map((column) => ({ origin: column.name, name: column.name, first: column })),
    }));
  }

  follow({ sql, before, after }: RanStatement): TableMove[] {
    const copy = readCopy(sql);
    if (copy) this.#noteCopy(copy);
    const facts = factsOf(sql);
    const [update, alteration] = [readUpdate(sql), readAlteration(sql)];
    const replaced = replacedTable(sql);
    const aim = findTable(before, before.tables, facts.table ?? alteration?.table ?? replaced ?? '');
    const known = new Map(this.#tables.map((table) => [table.name, table]));
    const moves: TableMove[] = [];
    const carried = new Set<Table | undefined>();
    this.#tables = [];

    for (const [old, name] of namesAfter(before, facts)) {
      const tracked = known.get(old.name) ?? { name, columns: [] };
      const now = findTable(after, after.tables, name);
      carried.add(now);
      if (now) this.#tables.push(Object.assign(tracked, { name: now.name }));
      else tracked.gone = true;
      const updates = update?.tables.has(old.name.toLowerCase()) ? update : undefined;
      if (now === old && old !== aim && !updates) continue;
      const deletesRows = old === aim ? facts.deletesRows : undefined;
      moves.push({
        tracked,
        before: old,
        after: now,
        columns: now ? columnMoves(tracked, old, now, old === aim ? facts : undefined) : [],
        deletesRows,
        replacesRows: old === aim && replaced !== undefined,
        update: updates,
        alteration: old === aim ? alteration : undefined,
        wasRewritten: tracked.rewritten === true,
      });
      tracked.rewritten ||= Boolean(deletesRows || updates);
      if (updates) noteUpdate(tracked, updates, sql);
    }

    for (const table of after.tables.filter((each) => !carried.has(each))) {
      const tracked: TrackedTable = { name: table.name, columns: [] };
      this.#tables.push(tracked);
      moves.push({ tracked, after: table, columns: columnMoves(tracked, undefined, table), wasRewritten: false });
    }
    return moves;
  }

  #noteCopy({ into, reads, everyRow }: Copy): void {
    for (const table of this.#tables.filter(({ name }) => reads.has(name.toLowerCase()) && !sameName(name, into))) {
      table.copiedRows ||= everyRow;
      for (const column of table.columns) column.copied ||= reads.has('*') || reads.has(column.name.toLowerCase());
    }
  }
}

function noteUpdate({ columns }: TrackedTable, { assignments }: Update, sql: string): void {
  for (const column of columns) {
    const name = column.name.toLowerCase();
    const own = assignments.find((each) => each.column === name);
    if (own) {
      const { moves } = own;
      column.lastUpdate = sql.trim().replace(/;$/, '');
      column.vacated =
        moves && [...(column.vacated ?? []), ...moves.from].filter((member) => !sameName(member, moves.to));
    }
    column.hasNoNulls ||= own?.fillsNulls;
    column.copied ||= assignments.some((each) => each !== own && each.reads.has(name));
  }
}
