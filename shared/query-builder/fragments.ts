import { isName, type Token, tokenize, tokenValue } from '../sql/lexer';
import type { SqlMode } from '../sql/quote';
import type { Condition, Group, Operand, Query } from './model';

interface Rewrite {
  sql(text: string): string;
  /** Subqueries that can see this query's tables. Those in FROM, and the other parts of a UNION, cannot. */
  subquery(query: Query): Query;
}

/** The query with each piece of SQL in which it may name its tables rewritten. */
export function rewritten(query: Query, { sql, subquery }: Rewrite): Query {
  const operand = (value: Operand): Operand => {
    if (value.kind === 'query') return { ...value, query: subquery(value.query) };
    return value.kind === 'sql' ? { ...value, text: sql(value.text) } : value;
  };
  const condition = (item: Condition): Condition => {
    if (item.kind === 'group') return group(item);
    if (item.kind === 'sql') return { ...item, text: sql(item.text) };
    return { ...item, left: item.operator.endsWith('EXISTS') ? '' : sql(item.left), right: item.right.map(operand) };
  };
  const group = (conditions: Group): Group => ({ ...conditions, items: conditions.items.map(condition) });
  return {
    ...query,
    outputs: query.outputs.map((output) => ({ ...output, value: operand(output.value) })),
    sources: query.sources.map((source) => ({
      ...source,
      origin: source.origin.kind === 'sql' ? { kind: 'sql', text: sql(source.origin.text) } : source.origin,
      on: group(source.on),
    })),
    assignments: query.assignments.map(({ column, values }) => ({
      column: column && sql(column),
      values: values.map(operand),
    })),
    where: group(query.where),
    groupBy: query.groupBy.map((text) => sql(text)),
    having: group(query.having),
    windows: query.windows && sql(query.windows),
    orderBy: query.orderBy.map((order) => ({ ...order, sql: sql(order.sql) })),
  };
}

/** Where `table` stands before a dot, from the start of any database's name before it. */
export function qualifiers(sql: string, table: string, mode: SqlMode): Pick<Token, 'start' | 'end'>[] {
  const tokens = tokenize(sql, { mode });
  return tokens.flatMap((token, at) => {
    if (!isName(token) || tokenValue(token) !== table || tokens[at + 1]?.text !== '.') return [];
    if (tokens[at + 3]?.text === '.' || tokens[at + 3]?.text === '(') return [];
    const first = tokens[at - 1]?.text === '.' ? tokens[at - 2] : token;
    return { start: (first ?? token).start, end: token.end };
  });
}
