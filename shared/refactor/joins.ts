import { findNamed, sameName } from '../schema/model';
import { isKeyword } from './expressions';
import type { Resolver } from './resolver';
import {
  beside,
  type Field,
  type Heading,
  NO_RELATION,
  type Relation,
  relationOf,
  type Scope,
  sourceOf,
  unchanged,
} from './scope';
import { type Span, type SqlText, spell } from './sql-text';

/** What a FROM clause needs of the query that holds it. */
export interface Reader {
  readonly resolver: Resolver;
  expression(span: Span, scope: Scope): void;
  derivedTable(span: Span, scope: Scope): readonly Heading[] | undefined;
}

type Pair = readonly [left: Field, right: Field];

const JOIN_WORD = /^(NATURAL|INNER|CROSS|LEFT|RIGHT|OUTER|JOIN|STRAIGHT_JOIN)$/;

export function qualified({ source, newName }: Field): string {
  return `${spell(source.newName)}.${spell(newName)}`;
}

/** LEFT is a function too, and an index hint may say FOR JOIN. */
function startsJoin(sql: SqlText, at: number): boolean {
  const word = sql.word(at);
  return (
    JOIN_WORD.test(word) && sql.word(at - 1) !== 'FOR' && !(/^(LEFT|RIGHT)$/.test(word) && sql.word(at + 1) === '(')
  );
}

function endOfPart(sql: SqlText, span: Span): number {
  return sql.find(span, (at) => startsJoin(sql, at) || /^(ON|USING)$/.test(sql.word(at)));
}

function aliasAt(sql: SqlText, from: number, to: number): { alias?: string; next: number } {
  const at = sql.word(from) === 'AS' ? from + 1 : from;
  const alias = at < to && (at > from || !isKeyword(sql.word(at))) ? sql.name(at) : undefined;
  return { alias, next: at + 1 };
}

function jsonTableColumns(sql: SqlText, span: Span): string[] {
  const open = sql.find(span, (at) => sql.word(at) === 'COLUMNS' && sql.word(at + 1) === '(') + 1;
  if (open > span.to) return [];
  return sql
    .split(sql.inside(open))
    .flatMap((item) => (sql.word(item.from) === 'NESTED' ? jsonTableColumns(sql, item) : (sql.name(item.from) ?? [])));
}

/** One table, subquery or group in parentheses. `earlier` is what a LATERAL one can see. */
function readFactor(reader: Reader, { from, to }: Span, outer: Scope, earlier: Relation): Relation {
  const { resolver } = reader;
  const { sql } = resolver;
  const isJson = sql.word(from) === 'JSON_TABLE';
  const open = (isJson || sql.word(from) === 'LATERAL') && sql.word(from + 1) === '(' ? from + 1 : from;
  if (sql.word(open) === '(') {
    const inside = sql.inside(open);
    if (!isJson && !sql.isQuery(inside.from)) return readTables(reader, inside, outer, earlier);
    const scope = open > from ? { relation: earlier, outer } : outer;
    if (isJson) reader.expression({ ...inside, to: sql.find(inside, /^,$/) }, scope);
    const headings = isJson ? unchanged(jsonTableColumns(sql, inside)) : reader.derivedTable(inside, scope);
    const { alias = '', next } = aliasAt(sql, sql.after(open), to);
    resolver.aliases.add(alias.toLowerCase());
    return relationOf(
      sourceOf(alias, alias, next < to && sql.word(next) === '(' ? unchanged(sql.namesIn(next)) : headings),
    );
  }
  if (from >= to || sql.word(from) === 'DUAL') return NO_RELATION;
  const path = sql.path(from);
  let end = sql.word(path.to) === 'PARTITION' ? sql.after(path.to + 1) : path.to;
  if (sql.word(end) === 'FOR' && sql.word(end + 1) === 'SYSTEM_TIME') {
    // What the period is made of cannot be told from an alias, but for ALL or a word before it that ends an operand.
    const isAliased = sql.name(to - 1) !== undefined && sql.word(to - 1) !== 'ALL' && sql.word(to - 2) !== 'OF';
    end = isAliased && !/^(TIMESTAMP|AND|TO)$/.test(sql.word(to - 2)) ? to - 1 : to;
  }
  const { alias } = aliasAt(sql, end, to);
  return relationOf(resolver.table(path, outer, { alias, aliasAt: { from, to: end } }));
}

/** The joined columns come first, once each. */
function merged(first: readonly Field[], second: readonly Field[], pairs: readonly Pair[]): Field[] {
  const joined = new Set(pairs.flat());
  const rest = [...first, ...second].filter((field) => !joined.has(field));
  return [...first.filter((field) => joined.has(field)), ...rest];
}

function commonColumns(left: readonly Field[], right: readonly Field[], key: 'name' | 'newName'): Pair[] {
  return left.flatMap((field): Pair[] => {
    const twin = right.find((other) => sameName(other[key], field[key]) && !other.hidden);
    return twin && !field.hidden ? [[field, twin]] : [];
  });
}

function condition(pairs: readonly Pair[]): string {
  return `ON ${pairs.map((pair) => pair.map(qualified).join(' = ')).join(' AND ') || 'TRUE'}`;
}

interface Join {
  readonly left: Relation;
  readonly right: Relation;
  readonly isRight: boolean;
}

function joinedByName({ left, right, isRight }: Join, pairs: readonly Pair[], staysByName: boolean): Relation {
  const [first, second] = isRight ? [right, left] : [left, right];
  const plain = beside(left, right);
  const newFields = staysByName ? merged(first.newFields, second.newFields, pairs) : plain.newFields;
  return { ...plain, fields: merged(first.fields, second.fields, pairs), newFields };
}

/** USING stays where both sides still share their names, and otherwise becomes ON. */
function readUsing(resolver: Resolver, at: number, join: Join): Relation {
  const { sql } = resolver;
  const items = sql.split(sql.inside(at + 1));
  const sides = items.map(({ from }) =>
    [join.left, join.right].map(({ fields }) => findNamed(fields, sql.name(from) ?? '')),
  );
  const pairs = sides.flatMap(([left, right]): Pair[] => (left && right ? [[left, right]] : []));
  if (pairs.length < items.length) {
    for (const [n, { from }] of items.entries())
      if (sides[n]?.some((field) => field && field.newName !== field.name)) resolver.doubts.push(from);
    return beside(join.left, join.right);
  }
  resolver.joinedByName.push(...pairs);
  const isOnly = (field: Field, { newFields }: Relation): boolean =>
    newFields.filter((other) => other === field || sameName(other.newName, field.newName)).length === 1 &&
    newFields.includes(field);
  const stays = pairs.every(
    ([left, right]) => sameName(left.newName, right.newName) && isOnly(left, join.left) && isOnly(right, join.right),
  );
  if (stays) for (const [n, item] of items.entries()) resolver.columnOf(pairs[n]?.[0].source, item);
  else sql.replace({ from: at, to: sql.after(at + 1) }, condition(pairs));
  return joinedByName(join, pairs, stays);
}

/** NATURAL stays where it would join on the same columns as before. */
function readNatural(resolver: Resolver, at: number, rightSpan: Span, join: Join): Relation {
  const { left, right } = join;
  const pairs = commonColumns(left.fields, right.fields, 'name');
  resolver.joinedByName.push(...pairs);
  const later = commonColumns(left.newFields, right.newFields, 'newName');
  const { sources, fields } = beside(left, right);
  if (sources.some((source) => !source.fields)) {
    if (fields.some((field) => field.newName !== field.name)) resolver.doubts.push(at);
    return joinedByName(join, pairs, true);
  }
  const stays = pairs.length === later.length && pairs.every(([a, b]) => later.some(([c, d]) => a === c && b === d));
  if (!stays) {
    resolver.sql.replace({ from: at, to: at + 2 }, resolver.sql.written({ from: at + 1, to: at + 2 }));
    resolver.sql.append(rightSpan, ` ${condition(pairs)}`);
  }
  return joinedByName(join, pairs, stays);
}

function readJoins(reader: Reader, { from, to }: Span, outer: Scope, earlier: Relation): Relation {
  const { sql } = reader.resolver;
  let at = endOfPart(sql, { from, to });
  let relation = readFactor(reader, { from, to: at }, outer, earlier);
  while (at < to) {
    const start = at;
    const first = sql.skip(at, JOIN_WORD);
    if (first > start) {
      at = endOfPart(sql, { from: first, to });
      const rightSpan = { from: first, to: at };
      const right = readFactor(reader, rightSpan, outer, beside(earlier, relation));
      const join = { left: relation, right, isRight: sql.find({ from: start, to: first }, /^RIGHT$/) < first };
      if (sql.word(start) === 'NATURAL') relation = readNatural(reader.resolver, start, rightSpan, join);
      else if (at < to && sql.word(at) === 'USING') {
        relation = readUsing(reader.resolver, at, join);
        at = sql.after(at + 1);
      } else relation = beside(relation, right);
    } else {
      at = endOfPart(sql, { from: start + 1, to });
      if (sql.word(start) === 'ON') reader.expression({ from: start + 1, to: at }, { relation, outer });
      else reader.resolver.doubts.push(start);
    }
  }
  return relation;
}

/** The tables of a FROM clause, an UPDATE or a DELETE. */
export function readTables(reader: Reader, span: Span, outer: Scope, earlier: Relation = NO_RELATION): Relation {
  return reader.resolver.sql
    .split(span)
    .reduce((left, part) => beside(left, readJoins(reader, part, outer, beside(earlier, left))), NO_RELATION);
}
