import { AppError } from '@shared/base/error';
import type { FillRequest } from '@shared/contract/testdata';
import { primaryColumnsOf, type Relationship } from '@shared/relations/relationships';
import { familyOf, findNamed, integerRange, type Schema, type Table } from '@shared/schema/model';
import { qualifiedName, quoteId } from '@shared/sql/quote';
import { findTable } from '@shared/sql/table-names';
import type { Session } from '../connections/session';
import { type ColumnRule, columnRules } from './column-rules';
import { conditionsOf } from './conditions';
import type { Counter } from './row-maker';
import { type Row, readSql } from './row-sql';

/** Enough variety for references, however large the parent is. */
const MOST_EXISTING_PARENTS = 10_000;

export interface FillTarget {
  readonly session: Session;
  readonly schema: Schema;
  readonly relationships: readonly Relationship[];
}

export interface ParentLink {
  readonly relationship: Relationship;
  /** The parent's quoted name; none for a table that does not exist. */
  readonly source: string | undefined;
  existing: Row[];
}

/** What is known of a table before its first row is made. */
export interface TablePlan {
  readonly table: Table;
  readonly count: number;
  readonly atMost: boolean;
  readonly rules: ReadonlyMap<string, ColumnRule>;
  /** The widest come first, so that narrower ones on the same columns can agree with them. */
  readonly links: readonly ParentLink[];
  hasRows: boolean;
  counter?: Counter;
}

export function tableNamed(schema: Schema, name: string): Table {
  const table = findTable(schema, schema.tables, name);
  if (table) return table;
  throw new AppError('no-such-table', `There is no table named ${name}.`, { hint: 'Check the list of tables.' });
}

/** Foreign keys to a table that the schema does not hold. */
function outsideLinks(schema: Schema, table: Table): ParentLink[] {
  return table.foreignKeys
    .filter((key) => key.referencedDatabase || !findTable(schema, schema.tables, key.referencedTable))
    .map(({ name, columns, referencedDatabase, referencedTable, referencedColumns }) => ({
      relationship: {
        id: name,
        child: table.name,
        columns,
        parent: [referencedDatabase, referencedTable].filter(Boolean).join('.'),
        parentColumns: referencedColumns,
        inferred: false,
        optional: columns.some((column) => findNamed(table.columns, column)?.nullable),
        unique: false,
      },
      source: referencedDatabase && qualifiedName(referencedDatabase, referencedTable),
      existing: [],
    }));
}

export function planTable({ schema, relationships }: FillTarget, wanted: FillRequest['tables'][number]): TablePlan {
  const table = tableNamed(schema, wanted.name);
  const rules = columnRules(table, wanted.columns);
  // The user's own values count for more than a guess from names.
  const own = relationships
    .filter(
      ({ child, inferred, columns }) =>
        child === table.name && !(inferred && columns.some((name) => rules.get(name)?.draw)),
    )
    .map((relationship) => ({ relationship, source: quoteId(relationship.parent), existing: [] }));
  const links = [...own, ...outsideLinks(schema, table)].sort(
    (a, b) => b.relationship.columns.length - a.relationship.columns.length,
  );
  return { table, count: wanted.rows, atMost: wanted.atMost ?? false, rules, links, hasRows: false };
}

/** Ids are given outright, so that children can point at rows which are not inserted yet. */
function countedColumn({ table, links, rules }: TablePlan): Counter['column'] | undefined {
  const key = primaryColumnsOf(table);
  const column =
    table.columns.find(({ autoIncrement }) => autoIncrement) ??
    (key.length === 1 ? findNamed(table.columns, key[0] ?? '') : undefined);
  if (!column || column.generated || familyOf(column.type.name) !== 'integer' || rules.get(column.name)?.draw)
    return undefined;
  const isLinked = links.some(({ relationship }) => relationship.columns.includes(column.name));
  const isChecked = conditionsOf(table).some(
    ({ columns, numbers }) => columns.length === 1 && columns[0] === column && numbers.some(Boolean),
  );
  return isLinked || (isChecked && !column.autoIncrement) ? undefined : column;
}

/** Learns which of the tables have rows, and where their ids go on. */
export async function readStates(session: Session, plans: readonly TablePlan[]): Promise<void> {
  const counted = plans.map(countedColumn);
  const results = await session.batch(
    plans.map(({ table }, at) => {
      const [name, column] = [quoteId(table.name), counted[at]];
      return `SELECT EXISTS (SELECT 1 FROM ${name}), ${column ? `(SELECT MAX(${quoteId(column.name)}) FROM ${name})` : 0}`;
    }),
  );
  plans.forEach((plan, at) => {
    const [exists, highest] = results[at]?.rows[0] ?? [];
    const [column, next] = [counted[at], BigInt(highest ?? 0) + 1n];
    plan.hasRows = exists === '1';
    plan.counter = column && { column, next: next > 0n ? next : 1n };
  });
}

/** How many more ids the counter's type holds. */
export function idsLeft(counter: Counter | undefined): number {
  if (!counter) return Number.POSITIVE_INFINITY;
  const { name, unsigned = false } = counter.column.type;
  return Number(integerRange(name, unsigned).max - counter.next + 1n);
}

export async function readParents(session: Session, table: Table, links: readonly ParentLink[]): Promise<void> {
  const readable = links.filter(({ source }) => source);
  const results = await session.batch(
    readable.map(({ source, relationship: { columns, parentColumns } }) => {
      const values = columns.flatMap((name, at) => {
        const column = findNamed(table.columns, name);
        return column ? readSql({ ...column, name: parentColumns[at] ?? name }) : [];
      });
      return `SELECT ${values.join(', ')} FROM ${source} ORDER BY ${parentColumns.map(quoteId).join(', ')} LIMIT ${MOST_EXISTING_PARENTS}`;
    }),
  );
  readable.forEach((link, index) => {
    const names = link.relationship.parentColumns;
    link.existing = (results[index]?.rows ?? []).map(
      (values) => new Map(names.map((name, at) => [name, values[at] ?? null])),
    );
  });
}
