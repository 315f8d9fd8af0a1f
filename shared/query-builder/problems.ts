import { tokenize } from '../sql/lexer';
import type { SqlMode } from '../sql/quote';
import { rewritten } from './fragments';
import { nameOf, type Query } from './model';
import { has, piecesOf, tryReading } from './pieces';
import { hasConditions, printQuery } from './print';

function fragmentProblem(sql: string, mode: SqlMode): string | undefined {
  const { value, reason } = tryReading(() => piecesOf(sql, mode));
  const open = tokenize(sql, { mode, comments: true }).some(({ unterminated }) => unterminated);
  const fault =
    reason ?? (open ? 'A comment is never closed.' : has(value ?? [], [';']) && 'A semicolon would end the statement.');
  return fault ? `${fault} Correct “${sql.slice(0, 60)}”.` : undefined;
}

function shapeProblem({ kind, sources, outputs, assignments, feed, ...query }: Query): string | undefined {
  const names = sources.map(nameOf).filter(Boolean);
  const twice = names.find((name, at) => names.indexOf(name) !== at);
  if (sources.length === 0 && (kind !== 'SELECT' || outputs.length === 0))
    return kind === 'INSERT' ? 'Add the table to insert into.' : 'Add a table.';
  if (twice && sources.every(({ origin }) => origin.kind !== 'table' || !origin.database))
    return `Two tables are called ${twice}. Give one of them an alias.`;
  if (assignments.length === 0 && (kind === 'UPDATE' || (kind === 'INSERT' && !feed)))
    return 'Tick the columns to write.';
  if (kind !== 'SELECT' && (query.groupBy.length > 0 || hasConditions(query.having) || query.next || query.offset))
    return `${kind} cannot have grouping, a union or an offset. Remove it.`;
  if (![query.limit, query.offset].every((count) => /^(\d*|:\w+)$/.test(count.trim())))
    return 'The limit and the offset must be whole numbers.';
  return undefined;
}

function partProblem(query: Query, mode: SqlMode): string | undefined {
  let problem = shapeProblem(query);
  const sql = (text: string): string => {
    problem ??= fragmentProblem(text, mode);
    return text;
  };
  const subquery = (inner: Query): Query => {
    const found = problem ? undefined : partProblem(inner, mode);
    problem ??= found && `In a subquery: ${found.replace('In a subquery: ', '')}`;
    return inner;
  };
  rewritten(query, { sql, subquery });
  for (const text of [query.before, query.modifiers, query.targets, query.after]) sql(text);
  for (const { origin, hints, using } of query.sources) {
    for (const text of [hints, using]) sql(text);
    if (origin.kind === 'query') subquery(origin.query);
  }
  for (const inner of [query.feed, query.next?.query]) if (inner) subquery(inner);
  return problem;
}

/** What keeps the statement from being run, as a sentence. */
export function problemOf(query: Query, mode: SqlMode): string | undefined {
  const unfinished = (): boolean => tokenize(printQuery(query, mode), { mode }).some(({ text }) => text === '?');
  return partProblem(query, mode) ?? (unfinished() ? 'Fill in the field that the SQL shows as ?.' : undefined);
}
