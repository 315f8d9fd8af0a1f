import { type ColumnFacts, kindOfType } from '@shared/rows/table-facts';
import { tokenize, tokenValue } from '@shared/sql/lexer';
import { quoteString } from '@shared/sql/quote';
import type { Session } from '../connections/session';

type Row = (string | null)[];

/** Takes a row of SHOW FULL COLUMNS. */
export function columnFacts([
  name,
  spelling,
  collation = null,
  nullable,
  key,
  initial,
  extra,
  ,
  comment,
]: Row): ColumnFacts {
  const type = spelling ?? '';
  const kind = kindOfType(type);
  const attributes = (extra ?? '').replace('DEFAULT_GENERATED', '').trim();
  const isText = kind === 'text' && !extra?.includes('DEFAULT_GENERATED');
  const definition = [
    type,
    collation && `COLLATE ${collation}`,
    nullable === 'YES' ? 'NULL' : 'NOT NULL',
    typeof initial === 'string' && `DEFAULT ${isText && !/^'|\)$/.test(initial) ? quoteString(initial) : initial}`,
    attributes.toUpperCase(),
    comment && `COMMENT ${quoteString(comment)}`,
  ];
  const values = /^(?:enum|set)\(/.test(type)
    ? tokenize(type)
        .filter((token) => token.kind === 'string')
        .map((token) => tokenValue(token))
    : undefined;
  return {
    name: name ?? '',
    type,
    dataType: /^\w*/.exec(type)?.[0].toLowerCase() ?? '',
    collation,
    definition: definition.filter(Boolean).join(' '),
    kind,
    nullable: nullable === 'YES',
    generated: /\b(?:VIRTUAL|STORED) GENERATED|ROW (?:START|END)/.test(attributes),
    autoIncrement: attributes.includes('auto_increment'),
    selfUpdating: /on update/i.test(attributes),
    inPrimaryKey: key === 'PRI',
    choices: values && { values, multiple: type.startsWith('set') },
  };
}

/** Invisible columns included. `table` is quoted already. */
export async function showColumns(session: Session, table: string): Promise<ColumnFacts[]> {
  return (await session.rows(`SHOW FULL COLUMNS FROM ${table}`)).map(columnFacts);
}

/** The columns of every table and view, or of one, by its name. Invisible ones are included, unlike in `SELECT *`. */
export async function readColumnFacts(
  session: Session,
  database: string,
  table?: string,
): Promise<Map<string, ColumnFacts[]>> {
  const rows = await session.rows(
    `SELECT TABLE_NAME, COLUMN_NAME, COLUMN_TYPE, COLLATION_NAME, IS_NULLABLE, COLUMN_KEY, NULL, EXTRA
     FROM information_schema.COLUMNS
     WHERE TABLE_SCHEMA = ${session.quote(database)}${table ? ` AND TABLE_NAME = ${session.quote(table)}` : ''}
     ORDER BY ORDINAL_POSITION`,
  );
  const tables = new Map<string, ColumnFacts[]>();
  for (const [owner, ...row] of rows) {
    const name = table ?? owner ?? '';
    tables.set(name, [...(tables.get(name) ?? []), columnFacts(row)]);
  }
  return tables;
}
