import { has } from '../../sql/capabilities';
import { qualifiedName, quoteId } from '../../sql/quote';
import { changedAspects, sameExpression, sameForeignKey, sameIndex, samePartitioning, withJsonType } from '../compare';
import {
  applyRenames,
  type Column,
  columnWithRenames,
  type ForeignKey,
  familyOf,
  findNamed,
  hasCharset,
  type Index,
  isOfFamily,
  mapColumnNames,
  namesInPartitioning,
  sameEncoding,
  type Table,
  type Vendor,
} from '../model';
import {
  describeIndex,
  isNumberType,
  originsOf,
  type ResolvedPlan,
  settledColumns,
  type TablePair,
  waypointsOf,
} from '../plan';
import { printDefault } from '../print';
import { hazardsOf, storedAs } from './conversions';
import { forgetfulEngine } from './losses';
import { outsidePartitions } from './partition-bounds';
import type { RowFinding } from './row-finding';
import { isMultiValued, keyColumns, wholeTable } from './row-trials';
import { readsSame, shownValue } from './same-value';

/** A question for the real rows: `sql` lists those that would suffer, and `countSql` counts them. */
export interface RowCheck extends Pick<RowFinding, 'kind' | 'table' | 'description' | 'sql'> {
  readonly countSql: string;
}

/** One table's rows as they are now, read as what they would become. */
class Rows {
  readonly pair: TablePair;
  readonly origins: Map<Column, Column>;
  /** The columns that a data step prepares. */
  readonly settled: readonly Column[];
  readonly #alias: string;
  #source: string;

  constructor(pair: TablePair, alias: string, settled: readonly Column[] = []) {
    this.settled = settled;
    this.pair = pair;
    this.origins = originsOf(pair);
    this.#alias = alias;
    this.#source = quoteId(pair.before.name);
  }

  /** The same rows together with a versioned table's history. */
  withHistory(): Rows {
    const all = new Rows(this.pair, this.#alias, this.settled);
    all.#source = wholeTable(this.pair.before);
    return all;
  }

  get from(): string {
    return `FROM ${this.#source} AS ${this.#alias}`;
  }

  cell({ name }: { name: string }): string {
    return `${this.#alias}.${quoteId(name)}`;
  }

  /** An expression of the goal, over the columns as they are now. */
  expression(sql: string, depth = 0): string {
    return mapColumnNames(sql, (name) =>
      findNamed(this.pair.after.columns, name) ? this.future(name, depth + 1) : undefined,
    );
  }

  /** What a column of the goal will hold. A new counter is NULL here, as it can clash with nothing. */
  future(name: string, depth = 0): string {
    const column = findNamed(this.pair.after.columns, name);
    if (!column || depth > 4) return 'NULL';
    if (column.generated) return `(${this.expression(column.generated.expression, depth)})`;
    const old = this.origins.get(column);
    // What a data step writes is not known here.
    if (findNamed(this.settled, (old ?? column).name) && (!old || old.type.values)) return 'NULL';
    if (old) {
      // As a number, an ENUM would count by position.
      if (old.type.values && isNumberType(column.type) && waypointsOf(old, column).length > 0)
        return `(CONCAT(${this.cell(old)}) + 0)`;
      const [from, to] = [storedAs(old, this.pair.before).encoding, storedAs(column, this.pair.after).encoding];
      if (!to.charset || !hasCharset(old.type.name) || sameEncoding(from, to)) return this.cell(old);
      return `(CONVERT(${this.cell(old)} USING ${to.charset})${to.collation ? ` COLLATE ${to.collation}` : ''})`;
    }
    const implicit = isOfFamily(column.type.name, 'char', 'text', 'binary', 'blob') ? "''" : '(0 + 0)';
    const given = printDefault(column);
    if (given !== undefined)
      return `COALESCE(${column.default.kind === 'expression' ? this.expression(given, depth) : given})`;
    return column.nullable || column.autoIncrement ? 'NULL' : implicit;
  }

  /** Whether a goal column's values, or how they compare, differ from what is there. */
  changes(name: string): boolean {
    const column = findNamed(this.pair.after.columns, name);
    const old = column && this.origins.get(column);
    return (
      !column ||
      !old ||
      changedAspects(old, column, this.pair).some((aspect) => /type|collation|expression/.test(aspect))
    );
  }

  /** Lists the rows that meet `condition`, by their key and the goal's columns that matter. */
  check(kind: RowCheck['kind'], description: string, condition: string, shown: readonly Column[]): RowCheck {
    const { before } = this.pair;
    const list = [...new Set([...keyColumns(before), ...shown])].map((column) => {
      const value = shownValue({ sql: this.cell(column), type: column.type });
      return value === this.cell(column) ? value : `${value} AS ${quoteId(column.name)}`;
    });
    const rest = `${this.from} WHERE ${condition}`;
    return {
      kind,
      table: before.name,
      description,
      sql: `SELECT ${list.join(', ') || '*'} ${rest}`,
      countSql: `SELECT COUNT(*) ${rest}`,
    };
  }

  originsOf(names: readonly string[]): Column[] {
    return names.flatMap((name) => {
      const column = findNamed(this.pair.after.columns, name);
      return (column && this.origins.get(column)) ?? [];
    });
  }
}

/** A column with a new expression loses the values that the expression does not give. */
function replacedCheck(rows: Rows, old: Column, goal: Column): RowCheck {
  const [was, will] = [storedAs(old, rows.pair.before), storedAs(goal, rows.pair.after)];
  const cell = rows.cell(old);
  const differs = `NOT ${readsSame({ ...was, sql: cell }, { ...was, sql: rows.future(goal.name) })}`;
  const condition = hazardsOf(was, will).length > 0 ? `(${differs} OR ${cell} IS NOT NULL)` : differs;
  return rows.check('lost', `rows whose ${old.name} would be replaced by a computed value`, condition, [old]);
}

function columnChecks(rows: Rows): RowCheck[] {
  const { before, renames } = rows.pair;
  const sources = new Map([...rows.origins].map(([goal, old]) => [old, goal]));
  return before.columns.flatMap((old) => {
    const [goal, cell] = [sources.get(old), rows.cell(old)];
    const computed = columnWithRenames(old, renames).generated?.expression;
    if (computed && (!goal || sameExpression(computed, goal.generated?.expression))) return [];
    if (!goal) return [rows.check('dropped', `rows whose ${old.name} would be deleted`, `${cell} IS NOT NULL`, [old])];
    if (goal.generated) return [replacedCheck(rows, old, goal)];
    const keepsNulls = goal.nullable && (old.autoIncrement || !goal.autoIncrement);
    if (!(findNamed(rows.settled, old.name) ?? old).nullable || keepsNulls) return [];
    return [rows.check('null', `rows whose ${old.name} is NULL`, `${cell} IS NULL`, [old])];
  });
}

/** Whole rows that the table's new options do not keep. */
function optionChecks(rows: Rows): RowCheck[] {
  const { before, after } = rows.pair;
  const shown = before.columns.slice(0, 3);
  const engine = forgetfulEngine({ before: before.options, after: after.options });
  if (engine) return [rows.check('lost', `rows that the ${engine} engine would not keep`, 'TRUE', shown)];
  if (!before.options.systemVersioned || after.options.systemVersioned) return [];
  const end = quoteId(before.periods?.find(({ name }) => name === 'SYSTEM_TIME')?.end ?? 'row_end');
  const isPast = `NOT (t.${end} <=> (SELECT MAX(${end}) FROM ${quoteId(before.name)}))`;
  return [rows.withHistory().check('lost', 'rows of history that would be deleted', isPast, shown)];
}

/** No server has a shape of its own to give the rows that are there, and MariaDB's empty text is not JSON. */
function unfilledChecks(rows: Rows, vendor: Vendor | undefined): RowCheck[] {
  const needsValue = ({ type }: Column): boolean =>
    familyOf(type.name) === 'spatial' || (type.name === 'json' && has(vendor, 'inlineChecks'));
  return rows.pair.after.columns
    .filter(
      (column) =>
        !rows.origins.has(column) && !findNamed(rows.settled, column.name) && needsValue(withJsonType(column)),
    )
    .filter((column) => !column.nullable && !column.generated && column.default.kind === 'none')
    .map(({ name }) => rows.check('check', `rows with no value for the new NOT NULL column ${name}`, 'TRUE', []));
}

function partitionChecks(rows: Rows, carried: Table): RowCheck[] {
  const { partitioning, columns } = rows.pair.after;
  const outside = outsidePartitions(partitioning);
  const names = namesInPartitioning(partitioning);
  const read = columns.map(({ name }) => name).filter((name) => names.has(name.toLowerCase()));
  if (!outside || (samePartitioning(carried.partitioning, partitioning) && !read.some((name) => rows.changes(name))))
    return [];
  return [rows.check('check', 'rows outside the new partitions', rows.expression(outside), rows.originsOf(read))];
}

function duplicateCheck(rows: Rows, index: Index): RowCheck[] {
  const values = index.parts.map(({ column, expression = '', length }) => {
    const value = column === undefined ? `(${rows.expression(expression)})` : rows.future(column);
    return length === undefined ? value : `LEFT(${value}, ${length})`;
  });
  if (values.includes('NULL')) return [];
  const list = values.map((value, at) => `${value} AS ${quoteId(index.parts[at]?.column ?? `part ${at + 1}`)}`);
  const present = values.map((value) => `${value} IS NOT NULL`).join(' AND ');
  const positions = values.map((_, at) => at + 1).join(', ');
  const sql = `SELECT ${list.join(', ')}, COUNT(*) AS \`times found\` ${rows.from} WHERE ${present} GROUP BY ${positions} HAVING COUNT(*) > 1`;
  const description = `rows that would be duplicates under ${describeIndex(index)}`;
  const countSql = `SELECT COALESCE(SUM(\`times found\`), 0) FROM (${sql}) AS duplicates`;
  return [{ kind: 'duplicate', table: rows.pair.before.name, description, sql, countSql }];
}

function orphanCheck(rows: Rows, key: ForeignKey, parentPair: TablePair | undefined): RowCheck[] {
  const values = key.columns.map((name) => rows.future(name));
  if (values.includes('NULL')) return [];
  const parent = parentPair && new Rows(parentPair, 'parent');
  const outside =
    key.referencedDatabase && `FROM ${qualifiedName(key.referencedDatabase, key.referencedTable)} AS parent`;
  const matches = key.referencedColumns.map(
    (name, at) => `${outside ? `parent.${quoteId(name)}` : parent?.future(name)} = ${values[at]}`,
  );
  const conditions = values.map((value) => `${value} IS NOT NULL`);
  // A parent that does not exist yet has no rows.
  if (outside || parent)
    conditions.push(`NOT EXISTS (SELECT 1 ${outside || parent?.from} WHERE ${matches.join(' AND ')})`);
  const description = `rows whose ${key.columns.join(', ')} matches nothing in ${key.referencedTable}`;
  return [rows.check('orphan', description, conditions.join(' AND '), rows.originsOf(key.columns))];
}

function constraintChecks(rows: Rows, carried: Table, pairs: ReadonlyMap<string, TablePair>): RowCheck[] {
  const { after } = rows.pair;
  const isUnique = ({ kind }: Index): boolean => kind === 'primary' || kind === 'unique';
  const uniques = after.indexes.filter(
    (index) =>
      isUnique(index) &&
      !isMultiValued(index) &&
      (!carried.indexes.some((old) => sameIndex(old, carried, index, after)) ||
        index.parts.some(({ column }) => column && rows.changes(column))),
  );
  const keys = after.foreignKeys.filter(
    (key) =>
      !carried.foreignKeys.some((old) => sameForeignKey(old, key)) || key.columns.some((name) => rows.changes(name)),
  );
  const conditionsOf = (table: Table): string[] => [
    ...table.checks.filter(({ notEnforced }) => !notEnforced).map(({ expression }) => expression),
    ...table.columns.flatMap((column) => withJsonType(column).check ?? []),
  ];
  const known = conditionsOf(carried);
  const conditions = conditionsOf(after).filter((condition) => !known.some((old) => sameExpression(old, condition)));
  return [
    ...uniques.flatMap((index) => duplicateCheck(rows, index)),
    ...keys.flatMap((key) => orphanCheck(rows, key, pairs.get(key.referencedTable))),
    ...conditions.map((condition) =>
      rows.check('check', `rows that fail ${condition}`, `NOT (${rows.expression(condition)})`, []),
    ),
  ];
}

/** The questions about NULLs, keys and conditions that a query can put to the real rows. They only read. */
export function rowChecksOf(plan: ResolvedPlan): RowCheck[] {
  const { pairs } = plan;
  const pairOf = new Map([...pairs.values()].map((pair) => [pair.before, pair]));
  const carried = applyRenames(plan.before, plan.renames).tables;
  return plan.before.tables.flatMap((table, at) => {
    const pair = pairOf.get(table);
    if (pair?.after === table) return [];
    const rows = new Rows(
      pair ?? { before: table, after: table, renames: new Map(), widthless: false },
      't',
      settledColumns(plan.steps, pair?.after.name ?? ''),
    );
    if (!pair)
      return [rows.check('dropped', 'rows that would be deleted with the table', 'TRUE', table.columns.slice(0, 3))];
    return [
      ...columnChecks(pair.after.options.systemVersioned ? rows.withHistory() : rows),
      ...optionChecks(rows),
      ...unfilledChecks(rows, plan.before.vendor),
      ...partitionChecks(rows, carried[at] ?? table),
      ...constraintChecks(rows, carried[at] ?? table, pairs),
    ];
  });
}
