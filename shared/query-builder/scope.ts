// Which tables and columns a statement's names stand for.

import type { Relationship } from '../relations/relationships';
import { type Column, findNamed, type Schema, sameName, type Table } from '../schema/model';
import { DEFAULT_SQL_MODE, type SqlMode } from '../sql/quote';
import { findTable, sameTableName } from '../sql/table-names';
import { type Condition, nameOf, type Query, type Source } from './model';
import { dottedName, piecesOf, tryReading } from './pieces';
import { sqlName } from './print';
import { readQuery } from './read';

export interface Catalog {
  database: string;
  schema: Schema;
  relationships: readonly Relationship[];
  mode: SqlMode;
}

/** A column of the source at a place in the statement. The column may be a star. */
export interface ColumnRef {
  source: number;
  column: string;
}

export function nameParts(sql: string, mode: SqlMode): string[] | undefined {
  return dottedName(tryReading(() => piecesOf(sql, mode)).value ?? []);
}

/** The source's name in the schema, unless it is no table or view of this database. */
export function localName({ origin }: Source, { database, schema }: Catalog): string | undefined {
  if (origin.kind !== 'table' || !sameTableName(schema, origin.database ?? database, database)) return undefined;
  return (findTable(schema, schema.tables, origin.name) ?? findTable(schema, schema.views, origin.name))?.name;
}

function untyped(name: string): Column {
  return { name, type: { name: '' }, nullable: false, default: { kind: 'none' } };
}

/** One query's sources, each as a table that bears the name which the query calls it by. */
export class Scope {
  readonly query: Query;
  readonly catalog: Catalog;
  readonly tables: readonly Table[];
  /** Every tick box asks about every chosen column. */
  readonly #resolved = new Map<string, ColumnRef | undefined>();

  constructor(query: Query, catalog: Catalog) {
    this.query = query;
    this.catalog = catalog;
    this.tables = query.sources.map((source) => this.#tableOf(source));
  }

  #tableOf(source: Source): Table {
    const { schema } = this.catalog;
    const { origin } = source;
    const local = localName(source, this.catalog);
    const name = nameOf(source) || (origin.kind === 'sql' ? origin.text.replace(/\s+/g, ' ').slice(0, 30) : '');
    const table = schema.tables.find((each) => each.name === local);
    if (table) return { ...table, name };
    const view = schema.views.find((each) => each.name === local);
    const body = origin.kind === 'query' ? origin.query : view && readQuery(view.body, DEFAULT_SQL_MODE).value;
    // A view is read without the other views, so that one which names itself ends.
    const catalog = view ? { ...this.catalog, schema: { ...schema, views: [] } } : this.catalog;
    const columns =
      view?.columns?.map(untyped) ?? (body ? new Scope(body, catalog).#resultColumns() : this.#mentioned(name));
    return { name, columns, indexes: [], foreignKeys: [], checks: [], options: {} };
  }

  /** Of a table that the schema lacks, such as one from WITH, the columns that the statement is seen to use. */
  #mentioned(table: string): Column[] {
    const { outputs, sources } = this.query;
    const texts = [
      ...outputs.map(({ value }) => (value.kind === 'sql' ? value.text : '')),
      ...sources.flatMap(({ on }) => equalities(on)).flat(),
    ];
    const names = texts.flatMap((sql) => {
      const [column, qualifier] = nameParts(sql, this.catalog.mode)?.reverse() ?? [];
      return column && column !== '*' && qualifier === table ? [column] : [];
    });
    return [...new Set(names)].map(untyped);
  }

  #resultColumns(): Column[] {
    if (this.query.outputs.length === 0) return this.tables.flatMap(({ columns }) => columns);
    return this.query.outputs.flatMap(({ value, aggregate, alias }) => {
      const sql = value.kind === 'sql' && !aggregate ? value.text : '';
      const ref = this.resolve(sql);
      if (ref?.column === '*') return this.tables[ref.source]?.columns ?? [];
      const name = alias || ref?.column;
      return name ? { ...untyped(name), type: this.columnOf(sql)?.type ?? { name: '' } } : [];
    });
  }

  resolve(sql: string): ColumnRef | undefined {
    if (!this.#resolved.has(sql)) this.#resolved.set(sql, this.#lookUp(sql));
    return this.#resolved.get(sql);
  }

  #lookUp(sql: string): ColumnRef | undefined {
    const [name, qualifier] = nameParts(sql, this.catalog.mode)?.reverse() ?? [];
    if (name === undefined) return undefined;
    const source = this.tables.findIndex((table) =>
      qualifier === undefined
        ? findNamed(table.columns, name)
        : sameTableName(this.catalog.schema, table.name, qualifier),
    );
    const column = name === '*' ? name : findNamed(this.tables[source]?.columns ?? [], name)?.name;
    return source < 0 || column === undefined ? undefined : { source, column };
  }

  columnOf(sql: string): Column | undefined {
    const ref = this.resolve(sql);
    return ref && this.tables[ref.source]?.columns.find(({ name }) => name === ref.column);
  }

  means(sql: string, ref: ColumnRef): boolean {
    const found = this.resolve(sql);
    return found?.source === ref.source && sameName(found.column, ref.column);
  }

  sqlOf({ source, column }: ColumnRef): string {
    if (this.query.kind === 'INSERT') return sqlName(column);
    return `${sqlName(this.tables[source]?.name ?? '')}.${column === '*' ? column : sqlName(column)}`;
  }

  /** Every column, as SQL. */
  choices(): string[] {
    return this.tables.flatMap(({ columns }, source) =>
      columns.map(({ name }) => this.sqlOf({ source, column: name })),
    );
  }
}

/** The two sides of each `a = b` that has SQL on its right. */
export function equalities(condition: Condition): [string, string][] {
  if (condition.kind === 'group') return condition.negated ? [] : condition.items.flatMap(equalities);
  if (condition.kind === 'sql' || condition.operator !== '=') return [];
  const [right] = condition.right;
  return right?.kind === 'sql' ? [[condition.left, right.text]] : [];
}
