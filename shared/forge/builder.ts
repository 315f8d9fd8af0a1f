import { phpError } from '../php/errors';
import { expectArray, isAbsent, PhpArray, PhpObject, toArray, toKey, toStr, type Value } from '../php/values';
import { Conditions, protectCondition } from './conditions';
import { type Connection, isRawSql } from './connection';
import { type Protection, protectName } from './names';

const BATCH_ROWS = 100;

type Deferred = () => string;

function listOf(value: Value | undefined): string[] {
  const items = value instanceof PhpArray ? value.values().map(toStr) : toStr(value).split(',');
  return items.map((item) => item.trim()).filter(Boolean);
}

function inBatches<Row>(rows: Row[]): Row[][] {
  return Array.from({ length: Math.ceil(rows.length / BATCH_ROWS) }, (_, at) =>
    rows.slice(at * BATCH_ROWS, (at + 1) * BATCH_ROWS),
  );
}

/** One query being put together by the query builder. It makes SQL and sends nothing. */
export class Query {
  readonly where: Conditions;
  readonly having: Conditions;
  distinct = false;
  ignore = false;
  limit: number | undefined;
  offset = 0;
  readonly #connection: Connection;
  readonly #aliases = new Set<string>();
  readonly #selected: Deferred[] = [];
  readonly #tables: string[] = [];
  readonly #joins: Deferred[] = [];
  readonly #groups: Deferred[] = [];
  readonly #order: Deferred[] = [];
  readonly #values = new Map<string, string>();

  constructor(connection: Connection) {
    this.#connection = connection;
    this.where = new Conditions(connection);
    this.having = new Conditions(connection);
  }

  get isGrouped(): boolean {
    return this.#groups.length > 0;
  }

  get isOrdered(): boolean {
    return this.#order.length > 0;
  }

  get #protection(): Protection {
    return { prefix: this.#connection.prefix, aliases: this.#aliases };
  }

  #name(name: string, escaped = true): string {
    return escaped ? protectName(name, this.#protection) : name;
  }

  #tableName(table: string): string {
    if (/\s/.test(table)) this.#aliases.add(table.split(/\s/).at(-1) ?? '');
    return protectName(table, { prefix: this.#connection.prefix, isTable: true });
  }

  from(tables: Value | undefined): void {
    for (const table of listOf(tables)) this.#tables.push(this.#tableName(table));
  }

  /** The table of a write, when the call itself names one. */
  into(table: Value | undefined): void {
    if (toStr(table) !== '') this.#tables[0] = this.#tableName(toStr(table));
  }

  select(columns: Value | undefined, escaped: boolean): void {
    if (!escaped || isRawSql(columns))
      this.#selected.push(() => (columns instanceof PhpArray ? listOf(columns).join(', ') : toStr(columns)));
    else for (const column of listOf(columns)) this.#selected.push(() => this.#name(column));
  }

  aggregate(name: string, column: string, alias: string): void {
    this.#selected.push(
      () => `${name}(${this.#name(column)}) AS ${this.#name(alias || (column.split('.').at(-1) ?? ''))}`,
    );
  }

  join(table: string, condition: string, type: string, escaped: boolean): void {
    const kind = /^(?:(?:LEFT|RIGHT)(?: OUTER)?|OUTER|INNER)$/i.test(type.trim())
      ? `${type.trim().toUpperCase()} `
      : '';
    const name = escaped ? this.#tableName(table) : table;
    this.#joins.push(() => {
      if (/^\w+$/.test(condition)) return ` ${kind}JOIN ${name} USING (${this.#name(condition)})`;
      return ` ${kind}JOIN ${name} ON ${escaped ? protectCondition(condition, this.#protection) : condition}`;
    });
  }

  groupBy(columns: Value | undefined, escaped: boolean): void {
    for (const column of listOf(columns)) this.#groups.push(() => this.#name(column, escaped));
  }

  orderBy(columns: Value | undefined, direction: string, escaped: boolean): void {
    if (/^random$/i.test(direction)) this.#order.push(() => 'RAND()');
    else {
      for (const item of listOf(columns)) {
        const [own = ''] = / (?:ASC|DESC)$/i.exec(item) ?? [];
        const sense = own || (/^(?:ASC|DESC)$/i.test(direction) ? ` ${direction}` : '');
        this.#order.push(() => this.#name(item.slice(0, item.length - own.length), escaped) + sense.toUpperCase());
      }
    }
  }

  set(key: Value | undefined, value: Value | undefined, escaped: boolean): void {
    if (isAbsent(key)) return;
    const pairs =
      key instanceof PhpArray || key instanceof PhpObject ? toArray(key).entries : [[toStr(key), value] as const];
    for (const [name, given] of pairs) {
      this.#values.set(this.#name(String(name), escaped), escaped ? this.#connection.escape(given) : toStr(given));
    }
  }

  get #table(): string {
    const [table] = this.#tables;
    if (table === undefined) throw phpError('The query builder was given no table.');
    return table;
  }

  #list(keyword: string, items: Deferred[]): string {
    return items.length > 0 ? ` ${keyword} ${items.map((item) => item()).join(', ')}` : '';
  }

  get #tail(): string {
    const limit = this.limit ? ` LIMIT ${this.offset ? `${this.offset}, ` : ''}${this.limit}` : '';
    return this.#list('ORDER BY', this.#order) + limit;
  }

  #source(): string {
    const from = this.#tables.length > 0 ? ` FROM ${this.#tables.join(', ')}` : '';
    const joins = this.#joins.map((join) => join()).join('');
    const grouping = this.#list('GROUP BY', this.#groups) + this.having.toSql('HAVING', this.#protection);
    return from + joins + this.where.toSql('WHERE', this.#protection) + grouping;
  }

  selectSql(): string {
    const columns = this.#selected.map((column) => column()).join(', ') || '*';
    return `SELECT ${this.distinct ? 'DISTINCT ' : ''}${columns}${this.#source()}${this.#tail}`;
  }

  countSql(): string {
    const nested = this.distinct || this.#groups.length > 0 || !this.having.isEmpty;
    return `SELECT COUNT(*) AS \`numrows\`${nested ? ` FROM (${this.selectSql()}) counted` : this.#source()}`;
  }

  /** The same tables with no conditions. */
  tablesOnly(): Query {
    const query = new Query(this.#connection);
    query.#tables.push(this.#table);
    return query;
  }

  #verb(verb: string): string {
    return this.ignore ? `${verb} IGNORE` : verb;
  }

  #assigned(): Map<string, string> {
    if (this.#values.size === 0) throw phpError('The query builder was given no values to write.');
    return this.#values;
  }

  insertSql(verb: 'INSERT' | 'REPLACE'): string {
    const values = this.#assigned();
    return `${this.#verb(verb)} INTO ${this.#table} (${[...values.keys()].join(', ')}) VALUES (${[...values.values()].join(', ')})`;
  }

  updateSql(): string {
    const assignments = [...this.#assigned()].map(([name, value]) => `${name} = ${value}`).join(', ');
    return `${this.#verb('UPDATE')} ${this.#table} SET ${assignments}${this.where.toSql('WHERE', this.#protection)}${this.#tail}`;
  }

  deleteSql(): string {
    if (this.where.isEmpty) throw phpError('The query builder refuses a delete with no condition.');
    return `${this.emptySql('DELETE FROM')}${this.where.toSql('WHERE', this.#protection)}${this.limit ? ` LIMIT ${this.limit}` : ''}`;
  }

  emptySql(verb: 'DELETE FROM' | 'TRUNCATE'): string {
    return `${verb} ${this.#table}`;
  }

  #rows(given: Value | undefined): PhpArray[] {
    const rows = expectArray(given)
      .values()
      .map((row) => (row instanceof PhpObject ? toArray(row) : expectArray(row)));
    if (rows.length === 0) throw phpError('The query builder was given no rows to write.');
    return rows;
  }

  insertBatchSql(given: Value | undefined, escaped: boolean): string[] {
    const rows = this.#rows(given);
    const keys = (rows[0]?.keys() ?? []).map(String).sort();
    const tuple = (row: PhpArray): string => {
      const values = keys.map((key) => row.get(toKey(key)));
      if (row.size !== keys.length || values.includes(undefined))
        throw phpError('The rows of a batch do not all have the same keys.');
      return `(${values.map((value) => (escaped ? this.#connection.escape(value) : toStr(value))).join(',')})`;
    };
    const head = `${this.#verb('INSERT')} INTO ${this.#table} (${keys.map((key) => this.#name(key)).join(', ')}) VALUES`;
    return inBatches(rows).map((batch) => `${head} ${batch.map(tuple).join(', ')}`);
  }

  updateBatchSql(given: Value | undefined, index: string): string[] {
    const key = this.#name(index);
    const idOf = (row: PhpArray): string => {
      if (!row.entries.has(index)) throw phpError(`A row of the batch lacks its key ${index}.`);
      return this.#connection.escape(row.get(index));
    };
    const filter = this.where.isEmpty ? ' WHERE' : `${this.where.toSql('WHERE', this.#protection)} AND`;
    return inBatches(this.#rows(given)).map((batch) => {
      const columns = [...new Set(batch.flatMap((row) => row.keys()))].filter((column) => column !== index);
      const cases = columns.map((column) => {
        const whens = batch
          .filter((row) => row.entries.has(column))
          .map((row) => `WHEN ${key} = ${idOf(row)} THEN ${this.#connection.escape(row.get(column))}`);
        return `${this.#name(String(column))} = CASE ${whens.join(' ')} ELSE ${this.#name(String(column))} END`;
      });
      return `UPDATE ${this.#table} SET ${cases.join(', ')}${filter} ${key} IN(${batch.map(idOf).join(',')})`;
    });
  }
}
