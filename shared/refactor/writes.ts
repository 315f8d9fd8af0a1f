import { isKeyword } from './expressions';
import { readTables } from './joins';
import { clausesOf, type QueryReader } from './queries';
import {
  beside,
  type Heading,
  NO_RELATION,
  type Relation,
  relationOf,
  type Scope,
  type Source,
  sourceOf,
  unchanged,
} from './scope';
import type { Span } from './sql-text';

// The statements that write rows or make tables. Each span starts after the statement's first word.

const OPTION = /^(LOW_PRIORITY|DELAYED|HIGH_PRIORITY|QUICK|IGNORE|INTO)$/;

function readAssignments(reader: QueryReader, span: Span, targets: Scope, values: Scope): void {
  const { resolver } = reader;
  for (const { from, to } of resolver.sql.split(span)) {
    const path = resolver.sql.path(from);
    resolver.reference(path, targets, 'assigned');
    reader.expression({ from: path.to + 1, to }, values);
  }
}

/** The statement without its RETURNING, and the list that follows that word. */
function withoutReturning(reader: QueryReader, span: Span): [statement: Span, list: Span] {
  const { sql } = reader.resolver;
  const isClause = (at: number): boolean =>
    sql.word(at) === 'RETURNING' && at + 1 < span.to && !/^([,=]|WHERE|AND|OR|SET|SELECT)$/.test(sql.word(at - 1));
  const at = sql.find(span, isClause);
  return [
    { from: span.from, to: at },
    { from: at + 1, to: span.to },
  ];
}

/** MySQL's `VALUES (...) AS new`, whose columns are those of the table unless it lists others. */
function rowAlias(reader: QueryReader, { from, to }: Span, table: Source): Relation {
  const { sql } = reader.resolver;
  if (from >= to) return NO_RELATION;
  const name = sql.name(from + 1) ?? '';
  if (sql.word(from + 2) === '(') return relationOf(sourceOf(name, name, unchanged(sql.namesIn(from + 2))));
  return { ...NO_RELATION, sources: [sourceOf(name, name, table.fields)] };
}

export function readInsert(reader: QueryReader, whole: Span, outer: Scope): void {
  const { resolver } = reader;
  const { sql } = resolver;
  const [span, returned] = withoutReturning(reader, whole);
  const path = sql.path(sql.skip(span.from, OPTION));
  const target = resolver.table(path, outer);
  const own = { relation: relationOf(target), outer, target };
  let at = sql.word(path.to) === 'PARTITION' ? sql.after(path.to + 1) : path.to;
  if (sql.word(at) === '(' && !sql.isQuery(at + 1)) {
    for (const item of sql.split(sql.inside(at))) resolver.reference(item, own, 'assigned');
    at = sql.after(at);
  }
  const end = sql.find(
    { from: at, to: span.to },
    (each) => sql.word(each) === 'ON' && sql.word(each + 1) === 'DUPLICATE',
  );
  let others = NO_RELATION;
  if (/^(VALUES?|SET)$/.test(sql.word(at))) {
    const values = { from: at + 1, to: sql.find({ from: at, to: end }, /^AS$/) };
    if (sql.word(at) === 'SET') readAssignments(reader, values, own, own);
    else {
      for (const row of sql.split(values)) reader.expression(sql.inside(sql.skip(row.from, /^ROW$/)), own);
    }
    others = rowAlias(reader, { from: values.to, to: end }, target);
  } else others = reader.query({ from: at, to: end }, outer, false).scope?.relation ?? NO_RELATION;
  readAssignments(reader, { from: end + 4, to: span.to }, own, { ...own, relation: beside(own.relation, others) });
  reader.selectList(returned, own, true);
}

export function readUpdate(reader: QueryReader, span: Span, outer: Scope): void {
  const { sql } = reader.resolver;
  const set = sql.find(span, /^SET$/);
  const scope = { relation: readTables(reader, { from: sql.skip(span.from, OPTION), to: set }, outer), outer };
  const { head, clauses } = clausesOf(sql, { from: set + 1, to: span.to });
  readAssignments(reader, head, scope, scope);
  for (const clause of ['WHERE', 'ORDER']) reader.expression(clauses.get(clause), scope);
}

export function readDelete(reader: QueryReader, whole: Span, outer: Scope): void {
  const { resolver } = reader;
  const { sql } = resolver;
  const [span, returned] = withoutReturning(reader, whole);
  const { head, clauses } = clausesOf(sql, { ...span, from: sql.skip(span.from, OPTION) });
  const from = clauses.get('FROM') ?? head;
  const using = head.from < head.to ? from.to : sql.find(from, /^USING$/);
  const [targets, tables] =
    using < from.to
      ? [
          { ...from, to: using },
          { ...from, from: using + 1 },
        ]
      : [head, from];
  // MariaDB takes no alias for the one table of a plain DELETE, so none may be added.
  const isPlain = targets.from >= targets.to && sql.path(tables.from).to === tables.to;
  const scope = {
    relation: isPlain ? relationOf(resolver.table(tables, outer)) : readTables(reader, tables, outer),
    outer,
  };
  for (const target of sql.split(targets)) resolver.qualifier(target.from, scope);
  for (const clause of ['WHERE', 'ORDER']) reader.expression(clauses.get(clause), scope);
  reader.selectList(returned, scope, true);
}

/** A table that a program makes keeps its columns' names. The span starts at its own name. */
export function readCreateTable(reader: QueryReader, span: Span, outer: Scope, isTemporary: boolean): void {
  const { resolver } = reader;
  const { sql } = resolver;
  const path = sql.path(span.from);
  const rest = { from: path.to, to: span.to };
  const hasList = sql.word(path.to) === '(' && !sql.isQuery(path.to + 1);
  const like = path.to + Number(hasList);
  let headings: readonly Heading[] | undefined;
  if (sql.word(like) === 'LIKE') headings = resolver.table(sql.path(like + 1), outer).fields;
  else {
    const items = hasList ? sql.split(sql.inside(path.to)).filter(({ from }) => !isKeyword(sql.word(from))) : [];
    const listed = unchanged(items.map(({ from }) => sql.name(from) ?? ''));
    const from = sql.find(rest, (at) => sql.isQuery(at) || (sql.word(at) === '(' && sql.isQuery(at + 1)));
    const selected = from < span.to ? reader.query({ from, to: span.to }, outer, true).headings : [];
    headings = selected && [...listed.filter(({ name }) => !selected.some((each) => each.name === name)), ...selected];
  }
  const name = sql.name(path.to - 1) ?? '';
  const stored = resolver.catalog.find(name);
  if (isTemporary || !stored) resolver.temporaryTables.set(name, headings);
  else resolver.doubts.push(path.from);
}
