// A statement as the builder holds it. Whatever has no field of its own is SQL text, kept as it was written.

import { z } from 'zod';

export const STATEMENT_KINDS = ['SELECT', 'INSERT', 'UPDATE', 'DELETE'] as const;
export type StatementKind = (typeof STATEMENT_KINDS)[number];

export const COMPARISONS = ['=', '<>', '<', '<=', '>', '>=', '<=>'] as const;
export const OPERATORS = [
  ...COMPARISONS,
  ...(['LIKE', 'NOT LIKE', 'REGEXP', 'NOT REGEXP', 'IN', 'NOT IN', 'BETWEEN', 'NOT BETWEEN'] as const),
  ...(['IS NULL', 'IS NOT NULL', 'EXISTS', 'NOT EXISTS'] as const),
] as const;
export type Operator = (typeof OPERATORS)[number];

export const AGGREGATES = ['COUNT', 'COUNT DISTINCT', 'SUM', 'AVG', 'MIN', 'MAX', 'GROUP_CONCAT'] as const;
export const JOIN_KINDS = ['JOIN', 'LEFT JOIN', 'RIGHT JOIN', 'CROSS JOIN'] as const;
export const SET_OPERATORS = ['UNION', 'UNION ALL', 'INTERSECT', 'EXCEPT'] as const;

/** Only `sql` is written as it stands. A `number` that is none is quoted like `text`. */
export type Operand = { kind: 'text' | 'number' | 'sql'; text: string } | { kind: 'query'; query: Query };

export interface Test {
  kind: 'test';
  left: string;
  operator: Operator;
  right: Operand[];
}

export interface Group {
  kind: 'group';
  joiner: 'AND' | 'OR';
  negated: boolean;
  items: Condition[];
}

export type Condition = Test | Group | { kind: 'sql'; text: string };

export type Origin =
  { kind: 'table'; name: string; database?: string } | { kind: 'query'; query: Query } | { kind: 'sql'; text: string };

export interface Source {
  origin: Origin;
  alias: string;
  /** Index hints. */
  hints: string;
  /** What joins it to those before it: `LEFT JOIN`, `NATURAL JOIN`, a comma... The first source's is not written. */
  join: string;
  on: Group;
  /** The inside of USING's parentheses. */
  using: string;
}

export interface Output {
  value: Operand;
  /** One of `AGGREGATES`, in the case that it was typed in, because that names the result's column. */
  aggregate: string;
  alias: string;
}

export interface Assignment {
  /** SQL. Empty in an INSERT that names no columns. */
  column: string;
  /** One for each row of an INSERT. An UPDATE uses the first. */
  values: Operand[];
}

export interface Query {
  kind: StatementKind;
  /** Comments and a WITH clause. */
  before: string;
  /** Optimizer hints, and words such as IGNORE. */
  modifiers: string;
  distinct: boolean;
  outputs: Output[];
  sources: Source[];
  assignments: Assignment[];
  /** What an INSERT takes its rows from, in place of values. */
  feed?: Query;
  /** The tables that a DELETE with joins deletes from. Empty means the first. */
  targets: string;
  where: Group;
  groupBy: string[];
  rollup: boolean;
  having: Group;
  windows: string;
  orderBy: { sql: string; descending: boolean }[];
  limit: string;
  offset: string;
  /** FOR UPDATE, ON DUPLICATE KEY UPDATE, RETURNING... */
  after: string;
  next?: { operator: string; query: Query };
}

const text = z.string();
const nested = z.object({ kind: z.literal('query'), query: z.lazy(() => Query) });
const sql = z.object({ kind: z.literal('sql'), text });
const Operand: z.ZodType<Operand> = z.union([z.object({ kind: z.enum(['text', 'number', 'sql']), text }), nested]);
const Test = z.object({ kind: z.literal('test'), left: text, operator: z.enum(OPERATORS), right: z.array(Operand) });
const Group: z.ZodType<Group> = z.object({
  kind: z.literal('group'),
  joiner: z.enum(['AND', 'OR']),
  negated: z.boolean(),
  items: z.array(z.lazy(() => z.union([Test, Group, sql]))),
});
const Origin = z.union([z.object({ kind: z.literal('table'), name: text, database: text.optional() }), nested, sql]);

export const Query: z.ZodType<Query> = z.object({
  kind: z.enum(STATEMENT_KINDS),
  before: text,
  modifiers: text,
  distinct: z.boolean(),
  outputs: z.array(z.object({ value: Operand, aggregate: text, alias: text })),
  sources: z.array(z.object({ origin: Origin, alias: text, hints: text, join: text, on: Group, using: text })),
  assignments: z.array(z.object({ column: text, values: z.array(Operand) })),
  feed: z.lazy(() => Query).optional(),
  targets: text,
  where: Group,
  groupBy: z.array(text),
  rollup: z.boolean(),
  having: Group,
  windows: text,
  orderBy: z.array(z.object({ sql: text, descending: z.boolean() })),
  limit: text,
  offset: text,
  after: text,
  next: z.object({ operator: text, query: z.lazy(() => Query) }).optional(),
});

export function allOf(...items: Condition[]): Group {
  return { kind: 'group', joiner: 'AND', negated: false, items };
}

export const EMPTY_QUERY: Query = {
  kind: 'SELECT',
  before: '',
  modifiers: '',
  distinct: false,
  outputs: [],
  sources: [],
  assignments: [],
  targets: '',
  where: allOf(),
  groupBy: [],
  rollup: false,
  having: allOf(),
  windows: '',
  orderBy: [],
  limit: '',
  offset: '',
  after: '',
};

export function sourceOf(origin: Origin, alias = ''): Source {
  return { origin, alias, hints: '', join: 'JOIN', on: allOf(), using: '' };
}

export function outputOf(text: string): Output {
  return { value: { kind: 'sql', text }, aggregate: '', alias: '' };
}

/** What the rest of the statement calls a source. */
export function nameOf({ alias, origin }: Source): string {
  return alias || (origin.kind === 'table' ? origin.name : '');
}

/** The keys that lead from a statement to one of its subqueries. */
export type Path = readonly (string | number)[];

export function queryAt(root: Query, path: Path): Query | undefined {
  const found = path.reduce<unknown>((part, key) => (part as Record<string, unknown> | undefined)?.[key], root);
  return typeof found === 'object' && found !== null && 'sources' in found ? (found as Query) : undefined;
}

export function withQueryAt<Part>(part: Part, [key, ...rest]: Path, query: Query): Part {
  if (key === undefined) return query as Part;
  const changed = withQueryAt((part as Record<string, unknown>)[key], rest, query);
  return (Array.isArray(part) ? part.with(Number(key), changed) : { ...part, [key]: changed }) as Part;
}
