import { quoteId } from '@shared/sql/quote';
import type { Session } from '../connections/session';

/** What reading a column's values exactly depends on. */
export interface ColumnFacts {
  name: string;
  /** `int`, `varchar`. */
  dataType: string;
  /** `varchar(20)`. */
  columnType: string;
  charset: string | null;
  collation: string | null;
  generated: boolean;
  /** It has ON UPDATE CURRENT_TIMESTAMP. */
  selfUpdating: boolean;
}

/** The columns of every table and view, or of one, by its name. Invisible ones are included, unlike in `SELECT *`. */
export async function readColumnFacts(
  session: Session,
  database: string,
  table?: string,
): Promise<Map<string, ColumnFacts[]>> {
  const rows = await session.rows(
    `SELECT TABLE_NAME, COLUMN_NAME, DATA_TYPE, COLUMN_TYPE, CHARACTER_SET_NAME, COLLATION_NAME, EXTRA, GENERATION_EXPRESSION
     FROM information_schema.COLUMNS
     WHERE TABLE_SCHEMA = ${session.quote(database)}${table ? ` AND TABLE_NAME = ${session.quote(table)}` : ''}
     ORDER BY ORDINAL_POSITION`,
  );
  const tables = new Map<string, ColumnFacts[]>();
  for (const [owner, name, dataType, columnType, charset = null, collation = null, extra, expression] of rows) {
    const columns = tables.get(table ?? owner ?? '') ?? [];
    tables.set(table ?? owner ?? '', columns);
    columns.push({
      name: name ?? '',
      dataType: dataType?.toLowerCase() ?? '',
      columnType: columnType ?? '',
      charset,
      collation,
      generated: Boolean(expression),
      selfUpdating: /on update/i.test(extra ?? ''),
    });
  }
  return tables;
}

/** A FLOAT is read as a double, because its own text has only six digits. */
export function exactValueSql({ name, dataType }: ColumnFacts): string {
  return dataType === 'float' ? `${quoteId(name)} * 1e0` : quoteId(name);
}
