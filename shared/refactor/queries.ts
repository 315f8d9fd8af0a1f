import { quoteId } from '../sql/quote';
import { scanExpression, withoutAlias } from './expressions';
import { qualified, type Reader, readTables } from './joins';
import type { Resolver } from './resolver';
import {
  type Field,
  type Heading,
  NO_RELATION,
  type Output,
  relationOf,
  type Scope,
  type Source,
  sameFields,
  unchanged,
} from './scope';
import { type Span, type SqlText, spell } from './sql-text';

const SET_OPERATOR = /^(UNION|EXCEPT|INTERSECT)$/;
const SELECT_OPTION =
  /^(ALL|DISTINCT|DISTINCTROW|HIGH_PRIORITY|STRAIGHT_JOIN|SQL_(\w+_RESULT|(NO_)?CACHE|CALC_FOUND_ROWS))$/;
const LONGEST_NAME = 64;

export interface Result {
  /** Unknown where a `*` takes in a source whose columns are. */
  readonly headings?: readonly Output[];
  /** That of its one SELECT, which what follows it may go on to use. */
  readonly scope?: Scope;
}

function startsClause(sql: SqlText, at: number): boolean {
  const [word, next] = [sql.word(at), sql.word(at + 1)];
  if (word === 'GROUP' || word === 'ORDER') return next === 'BY' && sql.word(at - 1) !== 'FOR';
  if (word === 'FROM') return sql.word(at - 1) !== 'SYSTEM_TIME';
  if (word === 'WINDOW') return sql.word(at + 2) === 'AS' && sql.word(at + 3) === '(';
  if (word === 'FOR') return next === 'UPDATE' || next === 'SHARE';
  return /^(INTO|WHERE|HAVING|LIMIT|LOCK|PROCEDURE)$/.test(word);
}

/** What stands before the first clause, and each clause by its first word. */
export function clausesOf(sql: SqlText, span: Span): { head: Span; clauses: Map<string, Span> } {
  const next = (from: number): number => sql.find({ from, to: span.to }, (at) => startsClause(sql, at));
  const head = { from: span.from, to: next(span.from) };
  const clauses = new Map<string, Span>();
  for (let at = head.to; at < span.to; ) {
    const from = sql.word(at + 1) === 'BY' ? at + 2 : at + 1;
    const to = next(from);
    clauses.set(sql.word(at), { from, to });
    at = to;
  }
  return { head, clauses };
}

/** Reads queries. Where `keepsNames` is set, the result's columns are called afterwards what they were before. */
export class QueryReader implements Reader {
  readonly resolver: Resolver;
  readonly #sql: SqlText;

  constructor(resolver: Resolver) {
    this.resolver = resolver;
    this.#sql = resolver.sql;
  }

  /** Gives the columns that the expression names. */
  expression(span: Span | undefined, scope: Scope, startsWithOperand = true): Field[] {
    const fields: Field[] = [];
    const visitor = {
      name: (path: Span, within?: 'aggregate' | 'values'): void => {
        const field = this.resolver.reference(path, scope, within);
        if (field) fields.push(field);
      },
      query: (inner: Span): void => void this.query(inner, scope, false),
    };
    if (span) scanExpression(this.#sql, span, visitor, undefined, startsWithOperand);
    return fields;
  }

  derivedTable(span: Span, scope: Scope): readonly Heading[] | undefined {
    return this.query(span, scope, true).headings;
  }

  /** Reads a WITH clause, if one starts here. */
  commonTables(span: Span, outer: Scope): { rest: Span; scope: Scope } {
    const sql = this.#sql;
    if (sql.word(span.from) !== 'WITH') return { rest: span, scope: outer };
    const declared = new Map<string, readonly Heading[] | undefined>();
    const scope = { relation: NO_RELATION, outer, declared };
    const isRecursive = sql.word(span.from + 1) === 'RECURSIVE';
    let at = span.from + Number(isRecursive);
    do {
      const name = sql.name(at + 1) ?? '';
      const listed = sql.word(at + 2) === '(' ? unchanged(sql.namesIn(at + 2)) : undefined;
      const open = sql.find({ from: at + 2, to: span.to }, /^AS$/) + 1;
      const declare = ({ headings }: Result): void => void declared.set(name, listed ?? headings);
      this.resolver.aliases.add(name.toLowerCase());
      declare(this.query(sql.inside(open), scope, !listed, isRecursive ? declare : undefined));
      at = sql.after(open);
      if (sql.word(at) === 'CYCLE') at = sql.find({ from: at, to: span.to }, /^RESTRICT$/) + 1;
    } while (at < span.to && sql.word(at) === ',');
    return { rest: { from: at, to: span.to }, scope };
  }

  query(whole: Span, outer: Scope, keepsNames: boolean, onFirst?: (result: Result) => void): Result {
    const sql = this.#sql;
    const { rest, scope } = this.commonTables(whole, outer);
    const [first = rest, ...others] = sql.split(rest, SET_OPERATOR);
    const last = others.at(-1);
    if (!last) return this.#term(first, scope, keepsNames, onFirst);
    // The last ORDER BY is that of the whole, and names the columns of the first part.
    const end = sql.find(last, (at) => sql.word(at) === 'ORDER' && startsClause(sql, at));
    const { headings } = this.#term(first, scope, keepsNames || end < last.to);
    onFirst?.({ headings });
    for (const part of others) {
      const from = sql.skip(part.from, /^(ALL|DISTINCT)$/);
      this.#term({ from, to: part === last ? end : part.to }, scope, false);
    }
    return { headings: headings?.map(({ name, newName }) => ({ name, newName })) };
  }

  /** The items of a select list, or of RETURNING. */
  selectList(span: Span, scope: Scope, keepsNames: boolean): { outputs: Output[]; isComplete: boolean } {
    const lists = this.#sql
      .split(span)
      .map((item) =>
        this.#sql.word(item.to - 1) === '*'
          ? this.#star(item, scope, keepsNames)
          : [this.#item(item, scope, keepsNames)],
      );
    return { outputs: lists.flatMap((list) => list ?? []), isComplete: lists.every(Boolean) };
  }

  #term(span: Span, outer: Scope, keepsNames: boolean, onFirst?: (result: Result) => void): Result {
    const sql = this.#sql;
    const word = sql.word(span.from);
    if (word === 'SELECT')
      return this.#select({ ...span, from: sql.skip(span.from + 1, SELECT_OPTION) }, outer, keepsNames);
    const order = clausesOf(sql, span).clauses.get('ORDER');
    if (word === '(') {
      const result = this.query(sql.inside(span.from), outer, keepsNames || !!order, onFirst);
      if (result.scope) this.expression(order, { ...result.scope, clause: 'ORDER' });
      return result;
    }
    if (word !== 'TABLE') {
      this.expression({ ...span, from: span.from + 1 }, outer, false);
      return {};
    }
    const source = this.resolver.table(sql.path(span.from + 1), outer);
    const scope = { relation: relationOf(source), outer };
    const shown = source.fields?.filter(({ hidden }) => !hidden);
    const isSpelledOut = keepsNames && shown?.some(({ name, newName }) => name !== newName);
    if (shown && isSpelledOut)
      sql.replace(
        { from: span.from, to: span.from + 1 },
        `SELECT ${shown.map((field) => itemFor(field, true)).join(', ')} FROM`,
      );
    const outputs = shown?.map((field) => outputFor(field, keepsNames));
    this.expression(order, { ...scope, outputs, clause: 'ORDER' });
    return { headings: outputs };
  }

  #select(span: Span, outer: Scope, keepsNames: boolean): Result {
    const { head, clauses } = clausesOf(this.#sql, span);
    const from = clauses.get('FROM');
    const scope = { relation: from ? readTables(this, from, outer) : NO_RELATION, outer };
    const into = clauses.get('INTO');
    // Later clauses look names up in the list, where a new name could clash with an alias.
    const isLookedUp =
      ['GROUP', 'HAVING', 'ORDER'].some((word) => clauses.has(word)) && this.#sql.split(head).length > 1;
    const { outputs, isComplete } = this.selectList(head, scope, (keepsNames && !into) || isLookedUp);
    // Of the targets, only the fields of a record can be columns.
    this.expression(into, { relation: NO_RELATION });
    this.expression(clauses.get('WHERE'), scope);
    const grouped = this.expression(clauses.get('GROUP'), { ...scope, outputs, clause: 'GROUP' });
    this.expression(clauses.get('HAVING'), { ...scope, outputs, grouped, clause: 'HAVING' });
    for (const window of this.#sql.split(clauses.get('WINDOW') ?? { from: 0, to: 0 }))
      this.expression(window, scope, false);
    this.expression(clauses.get('ORDER'), { ...scope, outputs, clause: 'ORDER' });
    const locked = clauses.get('FOR');
    if (locked && this.#sql.word(locked.from + 1) === 'OF')
      for (const { from: at } of this.#sql.split({ ...locked, from: locked.from + 2 }))
        this.resolver.qualifier(at, scope);
    return { headings: isComplete ? outputs : undefined, scope: { ...scope, outputs } };
  }

  #item(item: Span, scope: Scope, keepsNames: boolean): Output {
    const sql = this.#sql;
    const { expression, alias } = withoutAlias(sql, item);
    const [named] = this.expression(expression, scope);
    let bare = expression;
    while (sql.word(bare.from) === '(' && sql.after(bare.from) === bare.to) bare = sql.inside(bare.from);
    const own = sql.path(bare.from).to === bare.to ? sql.name(bare.to - 1) : undefined;
    const field = own === undefined ? undefined : named;
    const rewritten = sql.rewritten(expression);
    if (alias !== undefined) return { name: alias, newName: alias, origin: field?.origin, field, aliased: rewritten };

    const name = own ?? sql.string(bare.from) ?? sql.written(expression);
    const isRenamed = field ? field.newName !== field.name : rewritten !== sql.written(expression);
    if (keepsNames && isRenamed && name.length <= LONGEST_NAME)
      sql.append(item, ` AS ${own === undefined ? quoteId(name) : sql.spellLike(bare.to - 1, name)}`);
    return { name, newName: field && isRenamed && !keepsNames ? field.newName : name, origin: field?.origin, field };
  }

  /** A `*` is spelled out where it would give other names, or other columns, than it did. */
  #star(item: Span, scope: Scope, keepsNames: boolean): Output[] | undefined {
    const { relation } = scope;
    const isBare = item.to - item.from === 1;
    const owner = this.#sql.name(item.from);
    const sources: readonly Source[] = isBare
      ? relation.sources
      : relation.sources.filter(({ name }) => name === owner);
    const fields = (isBare ? relation.fields : (sources[0]?.fields ?? [])).filter(({ hidden }) => !hidden);
    const isKnown = sources.length > 0 && sources.every((source) => source.fields);
    const differs =
      (isBare && !sameFields(relation.fields, relation.newFields)) ||
      (keepsNames && fields.some(({ name, newName }) => name !== newName));
    if (differs && isKnown) this.#sql.replace(item, fields.map((field) => itemFor(field, keepsNames)).join(', '));
    else if (differs) this.resolver.doubts.push(item.to - 1);
    else if (item.to - item.from === 3) this.resolver.qualifier(item.from, scope);
    return isKnown ? fields.map((field) => outputFor(field, keepsNames)) : undefined;
  }
}

function itemFor(field: Field, keepsName: boolean): string {
  return keepsName && field.name !== field.newName ? `${qualified(field)} AS ${spell(field.name)}` : qualified(field);
}

function outputFor(field: Field, keepsName: boolean): Output {
  return { name: field.name, newName: keepsName ? field.name : field.newName, origin: field.origin, field };
}
