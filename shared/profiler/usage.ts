import { type Reference, resolveStatement } from '../refactor';
import { findNamed, namesIn, type Routine, type Schema, type Table, type View } from '../schema/model';
import { tokenize } from '../sql/lexer';
import { calledNames } from '../sql/statement-effects';
import { findTable } from '../sql/table-names';
import { readTables } from '../sql/table-references';
import { type Comparison, ConditionReader, type Filter } from './conditions';

/** One mention of a table. A self-join has two. */
export interface Mention {
  table: Table;
  comparisons: Comparison[];
  /** Each is SQL on this table alone. */
  filters: string[];
  /** The lists of ORDER BY and GROUP BY that have only its columns. */
  orders: { column: string; descending: boolean }[][];
}

/** Two mentions whose rows match where these columns are equal. */
export interface Join {
  from: Mention;
  to: Mention;
  fromColumns: string[];
  toColumns: string[];
}

/** What a statement does with a schema, through its views too. */
export interface Usage {
  tables: Table[];
  views: View[];
  functions: Routine[];
  /** The other databases that it names. */
  outside: string[];
  mentions: Mention[];
  /** Each in both directions. */
  joins: Join[];
  /** The names, in lower case, in the statement and in what it reaches. */
  words: Set<string>;
}

class UsageReader {
  readonly usage: Usage = {
    tables: [],
    views: [],
    functions: [],
    outside: [],
    mentions: [],
    joins: [],
    words: new Set(),
  };
  readonly #schema: Schema;
  readonly #sources = new Map<Mention, object>();

  constructor(schema: Schema) {
    this.#schema = schema;
  }

  read(text: string, sqlMode?: string): void {
    const statement = resolveStatement(text, this.#schema, sqlMode);
    const { sql } = statement;
    const conditions = new ConditionReader(statement);
    for (const comparison of conditions.comparisons) this.#addComparison(comparison);
    for (const filter of conditions.filters) this.#addFilter(filter);
    for (const order of statement.orders) {
      const items = sql.split(order).map(({ from, to }) => {
        const direction = /^(ASC|DESC)$/.exec(sql.word(to - 1))?.[0];
        const column = conditions.columnAt({ from, to: to - Number(direction !== undefined) });
        return { mention: column && this.#mention(column), column: column?.column ?? '', direction };
      });
      if (items.every(({ mention }) => mention === items[0]?.mention))
        items[0]?.mention?.orders.push(
          items.map(({ column, direction }) => ({ column, descending: direction === 'DESC' })),
        );
    }
    this.usage.outside.push(...statement.databases);
    this.#follow(text, statement.tables);
    for (const { database, name } of calledNames(text, { mode: sql.mode })) {
      if (database !== undefined) this.usage.outside.push(database);
      else this.#addFunction(name);
    }
  }

  #follow(text: string, names: Iterable<string>): void {
    const { usage } = this;
    const schema = this.#schema;
    for (const word of namesIn(text)) usage.words.add(word);
    for (const { database } of readTables(tokenize(text)).references) if (database) usage.outside.push(database);
    for (const name of names) {
      const [table, view] = [findTable(schema, schema.tables, name), findTable(schema, schema.views, name)];
      if (table && !usage.tables.includes(table)) usage.tables.push(table);
      if (!view || usage.views.includes(view)) continue;
      usage.views.push(view);
      this.read(view.body, view.sqlMode);
    }
  }

  /** Its conditions compare with variables, so only what it reaches is taken from it. */
  #addFunction(name: string): void {
    const { routines, tables, views } = this.#schema;
    const routine = findNamed(
      routines.filter(({ kind }) => kind === 'function'),
      name,
    );
    if (!routine || this.usage.functions.includes(routine)) return;
    this.usage.functions.push(routine);
    const words = namesIn(routine.body);
    const named = [...tables, ...views].map((object) => object.name).filter((own) => words.has(own.toLowerCase()));
    this.#follow(routine.body, named);
    for (const word of words) this.#addFunction(word);
  }

  #mention({ source, table: name }: Reference): Mention | undefined {
    const { mentions } = this.usage;
    const known = mentions.find((each) => each.table.name === name && this.#sources.get(each) === source);
    const table = findTable(this.#schema, this.#schema.tables, name);
    if (known || !table) return known;
    const mention = { table, comparisons: [], filters: [], orders: [] };
    mentions.push(mention);
    this.#sources.set(mention, source);
    return mention;
  }

  #addFilter({ of, sql }: Filter): void {
    this.#mention(of)?.filters.push(sql);
  }

  #addComparison(comparison: Comparison): void {
    const { column, other, branch } = comparison;
    const [from, to] = [this.#mention(column), other && this.#mention(other)];
    from?.comparisons.push(comparison);
    if (!from || !to || !other) return;
    const { joins } = this.usage;
    const join = branch ? undefined : joins.find((each) => each.from === from && each.to === to);
    join?.fromColumns.push(column.column);
    join?.toColumns.push(other.column);
    if (!join) joins.push({ from, to, fromColumns: [column.column], toColumns: [other.column] });
  }
}

/** `sql` must not name the schema's own database. */
export function usageOf(sql: string, schema: Schema, sqlMode?: string): Usage {
  const reader = new UsageReader(schema);
  reader.read(sql, sqlMode);
  return { ...reader.usage, outside: [...new Set(reader.usage.outside)] };
}

/** Whether equal values in these columns single out one row. */
export function isUniqueOn({ indexes }: Table, columns: readonly string[]): boolean {
  return indexes.some(
    ({ kind, parts }) =>
      (kind === 'primary' || kind === 'unique') && parts.every(({ column }) => column && columns.includes(column)),
  );
}
