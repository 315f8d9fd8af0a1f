import { groupBy } from '../../base/group-by';
import { describeCardinality, describeEnds, pivotsOf, type Relationship } from '../../relations/relationships';
import { type Column, type Index, objectsOf, type Schema, type Table } from '../../schema/model';
import { printType } from '../../schema/print';
import { quoteString } from '../../sql/quote';

/** Plain text, or a link to the chapter of a table. */
export type Cell = string | { readonly text: string; readonly anchor: string };

export interface Listing {
  readonly title: string;
  readonly headings: readonly string[];
  readonly rows: readonly (readonly Cell[])[];
}

interface Chapter {
  readonly anchor: string;
  readonly title: string;
  readonly paragraphs: readonly string[];
  readonly listings: readonly Listing[];
}

/** What a data dictionary says, apart from how it is written down. */
export interface Outline {
  readonly title: string;
  readonly overview: readonly Listing[];
  readonly chapters: readonly Chapter[];
}

function defaultText({ default: value }: Column): string {
  if (value.kind === 'literal') return value.bare ? value.value : quoteString(value.value);
  if (value.kind === 'expression') return value.sql;
  return value.kind === 'null' ? 'NULL' : '';
}

function columnRow(column: Column): string[] {
  const notes = [
    column.autoIncrement && 'auto-increment',
    column.onUpdate && `on update ${column.onUpdate}`,
    column.generated && `generated as ${column.generated.expression}`,
    column.collation ?? column.charset,
    column.invisible && 'invisible',
    column.check && `check ${column.check}`,
  ];
  const nullable = column.nullable ? 'yes' : 'no';
  return [
    column.name,
    printType(column.type),
    nullable,
    defaultText(column),
    notes.filter(Boolean).join('; '),
    column.comment ?? '',
  ];
}

function indexRow({ name, kind, parts, comment = '' }: Index): string[] {
  const columns = parts.map(
    ({ column, expression, length, descending }) =>
      `${column ?? expression}${length ? `(${length})` : ''}${descending ? ' descending' : ''}`,
  );
  return [name, kind === 'plain' ? 'index' : kind, columns.join(', '), comment];
}

function enforcement(child: Table | undefined, { inferred, parent, columns }: Relationship): string {
  if (inferred) return 'inferred from its name; not enforced';
  const key = child?.foreignKeys.find(
    (each) => each.referencedTable === parent && each.columns.join().toLowerCase() === columns.join().toLowerCase(),
  );
  const parts = [key?.name, key?.onDelete && `on delete ${key.onDelete}`, key?.onUpdate && `on update ${key.onUpdate}`];
  return parts.filter(Boolean).join('; ');
}

function filled(listings: readonly Listing[]): Listing[] {
  return listings.filter(({ rows }) => rows.length > 0);
}

export function outlineOf(name: string, schema: Schema, relationships: readonly Relationship[]): Outline {
  const tables = new Map(schema.tables.map((table, at) => [table.name, { table, anchor: `table-${at + 1}` }]));
  const link = (table: string): Cell => ({ text: table, anchor: tables.get(table)?.anchor ?? '' });
  const outward = groupBy(relationships, ({ child }) => child);
  const inward = groupBy(relationships, ({ parent }) => parent);
  const pivots = new Map(pivotsOf(schema, relationships).map((pivot) => [pivot.table, pivot]));
  const relationRow = (each: Relationship, other: string): Cell[] => [
    link(other),
    describeEnds(each),
    describeCardinality(each),
    enforcement(tables.get(each.child)?.table, each),
  ];

  const chapters = [...tables.values()].map(({ table, anchor }): Chapter => {
    const pivot = pivots.get(table.name);
    const headings = ['Table', 'Columns', 'Cardinality', 'Foreign key'];
    const elsewhere = table.foreignKeys
      .filter((key) => key.referencedDatabase || !tables.has(key.referencedTable))
      .map(({ name: key, columns, referencedDatabase, referencedTable, referencedColumns }) => [
        [referencedDatabase, referencedTable].filter(Boolean).join('.'),
        `${columns.join(', ')} → ${referencedColumns.join(', ')}`,
        'outside this schema',
        key,
      ]);
    const references = (outward.get(table.name) ?? []).map((each) => relationRow(each, each.parent));
    return {
      anchor,
      title: table.name,
      paragraphs: [
        table.options.comment,
        pivot && `Links ${pivot.left.parent} and ${pivot.right.parent}, many to many.`,
        [table.options.engine, table.options.collation ?? table.options.charset].filter(Boolean).join(', '),
      ].flatMap((text) => text || []),
      listings: filled([
        {
          title: 'Columns',
          headings: ['Column', 'Type', 'Null', 'Default', 'Notes', 'Comment'],
          rows: table.columns.map(columnRow),
        },
        { title: 'Keys', headings: ['Name', 'Kind', 'Columns', 'Comment'], rows: table.indexes.map(indexRow) },
        { title: 'References', headings, rows: [...references, ...elsewhere] },
        {
          title: 'Referenced by',
          headings,
          rows: (inward.get(table.name) ?? []).map((each) => relationRow(each, each.child)),
        },
        {
          title: 'Checks',
          headings: ['Name', 'Condition'],
          rows: table.checks.map((check) => [check.name, check.expression]),
        },
      ]),
    };
  });

  const objects = objectsOf(schema).map((object) => [
    object.name,
    object.kind === 'trigger' ? `trigger, ${object.timing} ${object.event} on ${object.table}` : object.kind,
    ('comment' in object && object.comment) || '',
  ]);
  const contents = schema.tables.map((table) => [
    link(table.name),
    String(table.columns.length),
    table.options.comment ?? '',
  ]);
  const overview = filled([
    { title: 'Tables', headings: ['Table', 'Columns', 'Comment'], rows: contents },
    { title: 'Other objects', headings: ['Name', 'Kind', 'Comment'], rows: objects },
  ]);
  return { title: `Data dictionary of ${name}`, overview, chapters };
}
