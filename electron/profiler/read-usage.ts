import { type Usage, usageOf } from '@shared/profiler/usage';
import { EMPTY_SCHEMA, type Schema, withoutDatabase } from '@shared/schema/model';
import { tokenize } from '@shared/sql/lexer';
import { parseSqlMode } from '@shared/sql/quote';
import { calledNames } from '@shared/sql/statement-effects';
import { nameRuleOf, sameTableName } from '@shared/sql/table-names';
import { readTables as tablesNamed } from '@shared/sql/table-references';
import { readSchema, readTables } from '../catalog/read-schema';
import type { Link } from '../connections/link';
import type { Session } from '../connections/session';

export interface Subject {
  database: string;
  /** With its parameters' values. */
  sql: string;
  sqlMode: string;
}

/** The whole database is read only for a statement that reaches further than the tables that it names. */
async function schemaFor(session: Session, { database, sql, sqlMode }: Subject): Promise<Schema> {
  const options = { mode: parseSqlMode(sqlMode) };
  const { references } = tablesNamed(tokenize(sql, options));
  const names = [...new Set(references.flatMap((each) => (each.database ? [] : (each.table ?? []))))];
  if (calledNames(sql, options).length === 0 && /^[\s(]*(?:SELECT|WITH|UPDATE)\b/i.test(sql)) {
    const tables = await readTables(session, database, names);
    if (tables.length === names.length)
      return { ...EMPTY_SCHEMA, ...nameRuleOf(session.flavor.lowerCaseTableNames), tables };
  }
  return (await readSchema(session, database)).schema;
}

/** What the statement does with its database, and the statement without that database's name, as a copy needs it. */
export async function readUsage(
  link: Link,
  subject: Subject,
  signal: AbortSignal,
): Promise<{ usage: Usage; portable: string }> {
  const { database, sql, sqlMode } = subject;
  const { references } = tablesNamed(tokenize(sql, { mode: parseSqlMode(sqlMode) }));
  const isAlias = references.some(({ alias }) => sameTableName(link.flavor, alias, database));
  const portable = withoutDatabase(sql, database, sqlMode, isAlias, link.flavor);
  const schema = await link.withSession({ database, signal }, (session) =>
    schemaFor(session, { ...subject, sql: portable }),
  );
  return { usage: usageOf(portable, schema, sqlMode), portable };
}
