import { groupBy } from '../base/group-by';
import { findNamed, primaryKeyOf, type Schema, type Table } from '../schema/model';
import { conventionalReferences, namesBothTables } from './conventions';

/** Rows of `child` point at one row of `parent`. */
export interface Relationship {
  /** The same for the same two ends, whether declared or inferred. */
  readonly id: string;
  readonly child: string;
  readonly columns: readonly string[];
  readonly parent: string;
  readonly parentColumns: readonly string[];
  /** Guessed from names; no foreign key enforces it. */
  readonly inferred: boolean;
  /** A child may have no parent. */
  readonly optional: boolean;
  /** A parent has at most one child. */
  readonly unique: boolean;
}

/** A table whose job is to link rows of two others, many to many. */
export interface Pivot {
  readonly table: string;
  readonly left: Relationship;
  readonly right: Relationship;
}

/** The columns of the primary key and of each unique index that is made of whole columns. */
export function uniqueKeysOf(table: Table): string[][] {
  return table.indexes
    .filter(({ kind, parts }) => (kind === 'primary' || kind === 'unique') && parts.every(({ column }) => column))
    .map(({ parts }) =>
      ownSpelling(
        table,
        parts.map(({ column }) => column ?? ''),
      ),
    );
}

export function primaryColumnsOf(table: Table): string[] {
  return ownSpelling(table, primaryKeyOf(table)?.parts.map(({ column }) => column ?? '') ?? []);
}

function ownSpelling(table: Table, names: readonly string[]): string[] {
  return names.map((name) => findNamed(table.columns, name)?.name ?? name);
}

function relate(
  child: Table,
  childColumns: readonly string[],
  parent: Table,
  referenced: readonly string[],
  inferred: boolean,
): Relationship {
  const columns = ownSpelling(child, childColumns);
  const parentColumns = ownSpelling(parent, referenced);
  return {
    id: JSON.stringify([child.name, columns, parent.name, parentColumns]),
    child: child.name,
    columns,
    parent: parent.name,
    parentColumns,
    inferred,
    optional: columns.some((name) => findNamed(child.columns, name)?.nullable),
    unique: uniqueKeysOf(child).some((key) => key.every((name) => columns.includes(name))),
  };
}

/** Declared foreign keys within the schema, and those that names imply, less the `dismissed` ids. */
export function relationshipsOf(schema: Schema, dismissed: readonly string[] = []): Relationship[] {
  const tables = new Map(schema.tables.map((table) => [table.name, table]));
  const referencesOf = conventionalReferences(schema.tables);
  const unwanted = new Set(dismissed);
  const all = schema.tables.flatMap((table) => {
    const declared = table.foreignKeys.flatMap((key) => {
      const parent = key.referencedDatabase ? undefined : tables.get(key.referencedTable);
      return parent ? relate(table, key.columns, parent, key.referencedColumns, false) : [];
    });
    const inferred = referencesOf(table)
      .map(({ column, parent, parentColumn }) => relate(table, [column], parent, [parentColumn], true))
      .filter(({ id }) => !unwanted.has(id));
    return [...declared, ...inferred];
  });
  return [...new Map(all.map((relationship) => [relationship.id, relationship])).values()];
}

const BOOKKEEPING = /^(id|(created|updated|deleted)_(at|on))$/i;

/** A pivot has two references and nothing else to say, or is named after the two tables that it links. */
export function pivotsOf(schema: Schema, relationships: readonly Relationship[]): Pivot[] {
  const byChild = groupBy(relationships, ({ child }) => child);
  return schema.tables.flatMap((table) => {
    const links = (byChild.get(table.name) ?? []).filter(({ parent, unique }) => parent !== table.name && !unique);
    const pairs = links.flatMap((left, at) => links.slice(at + 1).map((right) => ({ table: table.name, left, right })));
    const linked = links.flatMap(({ columns }) => columns);
    const bare = table.columns.every(({ name }) => linked.includes(name) || BOOKKEEPING.test(name));
    if (bare && pairs.length === 1) return pairs;
    return pairs.filter(({ left, right }) => namesBothTables(table.name, left.parent, right.parent)).slice(0, 1);
  });
}

/** The table itself and those one relationship away. */
export function neighboursOf(table: string, relationships: readonly Relationship[]): Set<string> {
  const touching = relationships.filter(({ child, parent }) => child === table || parent === table);
  return new Set([table, ...touching.flatMap(({ child, parent }) => [child, parent])]);
}

export function describeEnds({ child, columns, parent, parentColumns }: Relationship): string {
  return `${child}.${columns.join(', ')} → ${parent}.${parentColumns.join(', ')}`;
}

export function describeCardinality({ unique, optional }: Relationship): string {
  return `${unique ? 'one' : 'many'} to ${optional ? 'zero or one' : 'one'}`;
}
