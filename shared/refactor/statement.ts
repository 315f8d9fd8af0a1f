import type { Schema } from '../schema/model';
import { catalogOf } from './definitions';
import { QueryReader } from './queries';
import { Resolver } from './resolver';
import { type ColumnName, type Field, NO_SCOPE, type Scope, type Source } from './scope';
import { type Span, SqlText } from './sql-text';
import { readDelete, readInsert, readUpdate } from './writes';

/** A stored column as one mention of its table, or of a view or subquery over it, gives it. */
export interface Reference extends ColumnName {
  /** The same object for all columns of that mention, which tells the two sides of a self-join apart. */
  readonly source: object;
}

export interface ResolvedStatement {
  readonly sql: SqlText;
  /** The tables and views of the schema that it names. */
  readonly tables: ReadonlySet<string>;
  /** The databases that it names before a table. */
  readonly databases: readonly string[];
  /** Every name in an expression. `to` is missing where it is no stored column. */
  readonly names: readonly { path: Span; to?: Reference }[];
  /** What follows each WHERE and ON, at any depth. */
  readonly conditions: readonly Span[];
  /** What follows each ORDER BY and GROUP BY. */
  readonly orders: readonly Span[];
  readonly joinedByName: readonly (readonly [Reference, Reference])[];
}

const WRITES = new Map([
  ['INSERT', readInsert],
  ['REPLACE', readInsert],
  ['UPDATE', readUpdate],
  ['DELETE', readDelete],
]);

function referenceTo(field: Field | undefined): Reference | undefined {
  return field?.origin && { ...field.origin, source: field.source };
}

class NotingResolver extends Resolver {
  readonly names: { path: Span; to?: Reference }[] = [];
  readonly databases: string[] = [];

  override table(...given: Parameters<Resolver['table']>): Source {
    const [{ from, to }] = given;
    if (to - from > 1) this.databases.push(this.sql.name(from) ?? '');
    return super.table(...given);
  }

  override reference(...given: Parameters<Resolver['reference']>): Field | undefined {
    const field = super.reference(...given);
    this.names.push({ path: given[0], to: referenceTo(field) });
    return field;
  }
}

class NotingReader extends QueryReader {
  readonly conditions: Span[] = [];
  readonly orders: Span[] = [];

  override expression(span: Span | undefined, scope: Scope, startsWithOperand?: boolean): Field[] {
    const lead = span && this.resolver.sql.word(span.from - 1);
    if (span && (lead === 'WHERE' || lead === 'ON')) this.conditions.push(span);
    if (span && lead === 'BY') this.orders.push(span);
    return super.expression(span, scope, startsWithOperand);
  }
}

/** Says what the names in one SELECT, INSERT, UPDATE or DELETE mean. */
export function resolveStatement(text: string, schema: Schema, sqlMode?: string): ResolvedStatement {
  const sql = new SqlText(text, sqlMode);
  const resolver = new NotingResolver(sql, catalogOf(schema));
  const reader = new NotingReader(resolver);
  const { rest, scope } = reader.commonTables(sql.whole, NO_SCOPE);
  const readWrite = WRITES.get(sql.word(rest.from));
  if (readWrite) readWrite(reader, { ...rest, from: rest.from + 1 }, scope);
  else reader.query(rest, scope, false);
  const joinedByName = resolver.joinedByName.flatMap((pair) => {
    const [left, right] = pair.map(referenceTo);
    return left && right ? [[left, right] as const] : [];
  });
  const { tables, databases, names } = resolver;
  return { sql, tables, databases, names, conditions: reader.conditions, orders: reader.orders, joinedByName };
}
