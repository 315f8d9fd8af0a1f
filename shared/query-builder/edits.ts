import { isDeepEqual } from '../base/deep-equal';
import { type Column, sameName } from '../schema/model';
import type { SqlMode } from '../sql/quote';
import { qualifiers, rewritten } from './fragments';
import { joinOffers, withoutCommas, withSource } from './joins';
import {
  allOf,
  EMPTY_QUERY,
  type Group,
  nameOf,
  type Operand,
  type Operator,
  type Origin,
  type Output,
  outputOf,
  type Query,
  type StatementKind,
  sourceOf,
  type Test,
} from './model';
import { Printer, sqlName } from './print';
import { type ColumnRef, nameParts, Scope } from './scope';

/** An empty value of the kind that suits a column. */
export function blankFor(column: Column | undefined): Operand {
  return {
    kind: /^(\w*(?<!po)int|decimal|float|double|year|bit)$/.test(column?.type.name ?? '') ? 'number' : 'text',
    text: '',
  };
}

/** A column that was typed without its table may become ambiguous when another table joins. */
function qualified(scope: Scope): Query {
  const isAlias = (name: string): boolean => scope.query.outputs.some(({ alias }) => sameName(alias, name));
  const merges = scope.query.sources.some(({ using, join }) => using || join.startsWith('NATURAL'));
  const sql = (text: string): string => {
    const ref = nameParts(text, scope.catalog.mode)?.length === 1 ? scope.resolve(text) : undefined;
    return ref && !merges && !isAlias(ref.column) ? scope.sqlOf(ref) : text;
  };
  return rewritten(scope.query, { sql, subquery: (query) => query });
}

/** Adds a table or a subquery, joined by the best relationship. `outer` are the names that enclosing queries use. */
export function withOrigin(scope: Scope, origin: Origin, outer: readonly string[] = []): Query {
  if (scope.query.kind === 'INSERT') return { ...scope.query, sources: [sourceOf(origin)], assignments: [] };
  const query = qualified(scope);
  const taken = [...outer, ...query.sources.map(nameOf)];
  const own = origin.kind === 'table' ? origin.name : 'sub';
  let name = own;
  for (let number = 2; taken.some((other) => sameName(other, name)); number++) name = `${own}_${number}`;
  const source = sourceOf(origin, origin.kind === 'table' && name === own ? '' : name);
  const at = query.sources.length;
  const grown = { ...query, sources: [...withoutCommas(query.sources), source] };
  const [offer] = joinOffers(new Scope(grown, scope.catalog), at);
  if (!offer) return grown;
  // An inner join would throw away the rows that the outer join before it kept.
  const join = grown.sources[offer.other]?.join === 'LEFT JOIN' ? 'LEFT JOIN' : 'JOIN';
  return withSource(grown, at, { join, on: offer.on });
}

/** Takes a source away with what names it. A write keeps its conditions, since without them it would reach more rows. */
export function withoutSource(scope: Scope, at: number): Query {
  const { query, catalog } = scope;
  const printer = new Printer(catalog.mode);
  const name = scope.tables[at]?.name ?? '';
  const stays = (sql: string): boolean =>
    scope.resolve(sql)?.source !== at && qualifiers(sql, name, catalog.mode).length === 0;
  const pruned = (group: Group): Group => ({
    ...group,
    items: group.items.flatMap((item) => {
      if (item.kind === 'group') return pruned(item);
      return stays(printer.condition(item)) && (item.kind === 'sql' || stays(item.left)) ? item : [];
    }),
  });
  const [outputs, gone] = [true, false].map((kept) =>
    query.outputs.filter(({ value }) => stays(printer.operand(value)) === kept),
  );
  const lives = (sql: string): boolean => stays(sql) && !gone?.some(({ alias }) => sqlName(alias) === sql);
  const sources = query.sources.toSpliced(at, 1).map((source) => ({ ...source, on: pruned(source.on) }));
  const [first, ...rest] = sources;
  const firstOn = at === 0 && first ? first.on.items.length > 0 && [first.on] : false;
  const where = query.kind === 'SELECT' ? pruned(query.where) : query.where;
  return {
    ...query,
    sources: first ? [{ ...first, join: 'JOIN', on: allOf(), using: '' }, ...rest] : [],
    outputs: outputs ?? [],
    assignments: query.assignments.filter(({ column }) => stays(column)),
    where: firstOn ? allOf(where, ...firstOn) : where,
    groupBy: query.groupBy.filter(lives),
    having: pruned(query.having),
    orderBy: query.orderBy.filter(({ sql }) => lives(sql)),
  };
}

function requalified(query: Query, from: string, to: string, mode: SqlMode): Query {
  const inner = (subquery: Query): Query => {
    const hides = subquery.sources.some((source) => nameOf(source) === from);
    const own = hides ? subquery : requalified(subquery, from, to, mode);
    return own.next ? { ...own, next: { ...own.next, query: inner(own.next.query) } } : own;
  };
  const sql = (text: string): string =>
    qualifiers(text, from, mode).reduceRight(
      (all, { start, end }) => all.slice(0, start) + sqlName(to) + all.slice(end),
      text,
    );
  return rewritten(query, { sql, subquery: inner });
}

/** Gives a source an alias, or takes it away, and follows it wherever it is named. */
export function withAlias(query: Query, at: number, alias: string, mode: SqlMode): Query {
  const source = query.sources[at];
  if (!source) return query;
  const [from, to] = [nameOf(source), nameOf({ ...source, alias })];
  const targets = query.targets
    .split(',')
    .map((target) => (nameParts(target, mode)?.[0] === from ? sqlName(to) : target));
  return withSource({ ...requalified(query, from, to, mode), targets: targets.join(',') }, at, { alias });
}

const AGGREGATE_CALL = /\b(COUNT|SUM|AVG|MIN|MAX|GROUP_CONCAT|JSON_\w+AGG|STD\w*|VAR(IANCE|_\w+)|BIT_(AND|X?OR))\(/i;

function naturalGrouping(outputs: readonly Output[]): string[] {
  const sums = ({ aggregate, value }: Output): boolean =>
    aggregate !== '' ||
    (value.kind === 'sql' && AGGREGATE_CALL.test(value.text) && !/\b(OVER|SELECT)\b/i.test(value.text));
  if (!outputs.some(sums)) return [];
  return outputs.flatMap((output) => {
    const { value } = output;
    return !sums(output) && value.kind === 'sql' && !/^(\s*|\d+|.*\*)$/.test(value.text) ? [value.text] : [];
  });
}

/** The grouping follows the columns that have no aggregate, until the user sets another. */
export function withOutputs(query: Query, outputs: Output[]): Query {
  const follows = isDeepEqual(query.groupBy, naturalGrouping(query.outputs));
  return { ...query, outputs, groupBy: follows ? naturalGrouping(outputs) : query.groupBy };
}

export function isTicked(scope: Scope, ref: ColumnRef): boolean {
  const { kind, outputs, assignments } = scope.query;
  return kind === 'SELECT'
    ? outputs.some(({ value }) => value.kind === 'sql' && scope.means(value.text, ref))
    : assignments.some(({ column }) => scope.means(column, ref));
}

/** Ticks a column or clears it: to show in a SELECT, and to write in an INSERT or UPDATE. */
export function toggled(scope: Scope, ref: ColumnRef): Query {
  const { query } = scope;
  const [ticked, sql] = [isTicked(scope, ref), scope.sqlOf(ref)];
  if (query.kind === 'SELECT') {
    const others = query.outputs.filter(({ value }) => value.kind !== 'sql' || !scope.means(value.text, ref));
    return withOutputs(query, ticked ? others : [...others, outputOf(sql)]);
  }
  const others = query.assignments.filter(({ column }) => !scope.means(column, ref));
  const values = Array.from({ length: others[0]?.values.length || 1 }, () => blankFor(scope.columnOf(sql)));
  return { ...query, assignments: ticked ? others : [...others, { column: sql, values }] };
}

/** A SELECT that becomes an INSERT gives it its rows, and comes back when the kind is changed again. */
export function withKind(query: Query, kind: StatementKind): Query {
  if (kind === query.kind) return query;
  if (kind === 'INSERT') {
    const { sources, outputs, where } = query;
    const selects = sources.length > 1 || outputs.length > 0 || where.items.length > 0;
    return selects ? { ...EMPTY_QUERY, kind, feed: withKind(query, 'SELECT') } : { ...EMPTY_QUERY, kind, sources };
  }
  if (query.kind === 'INSERT') return withKind(query.feed ?? { ...EMPTY_QUERY, sources: query.sources }, kind);
  return { ...query, kind, modifiers: '' };
}

/** Keeps the values that the new operator has room for. */
export function withOperator(test: Test, operator: Operator, blank: Operand): Test {
  const [first = blank, second = blank] = test.right;
  if (operator.endsWith('NULL')) return { ...test, operator, right: [] };
  if (operator.endsWith('EXISTS'))
    return { ...test, operator, right: [first.kind === 'query' ? first : { kind: 'query', query: EMPTY_QUERY }] };
  if (operator.endsWith('BETWEEN')) return { ...test, operator, right: [first, second] };
  const isPattern = /LIKE|REGEXP/.test(operator) && first.kind === 'number';
  const list = operator.endsWith('IN') ? test.right.slice(1) : [];
  return { ...test, operator, right: [isPattern ? { ...first, kind: 'text' } : first, ...list] };
}
