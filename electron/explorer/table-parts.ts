import { groupBy } from '@shared/base/group-by';
import type { TablePart } from '@shared/contract/explorer';
import { qualifiedName } from '@shared/sql/quote';
import { showColumns } from '../catalog/column-facts';
import { unlessDenied } from '../connections/refusals';
import type { Session } from '../connections/session';

type Fields = Record<string, string | null>;

function indexPart(name: string, parts: Fields[]): TablePart {
  const columns = parts.map(
    ({ Column_name, Expression, Sub_part, Collation, Index_type }) =>
      `${Column_name ?? Expression}${Sub_part && Index_type !== 'SPATIAL' ? `(${Sub_part})` : ''}${Collation === 'D' ? ' DESC' : ''}`,
  );
  const { Non_unique, Index_type, Visible, Ignored } = parts[0] ?? {};
  const remarks = [
    Non_unique === '0' && name !== 'PRIMARY' && 'unique',
    (Index_type === 'FULLTEXT' || Index_type === 'SPATIAL') && Index_type.toLowerCase(),
    (Visible === 'NO' || Ignored === 'YES') && 'invisible',
  ];
  return {
    kind: 'index',
    name,
    detail: [`(${columns.join(', ')})`, ...remarks.filter(Boolean)].join(' '),
    primary: name === 'PRIMARY',
  };
}

function keyPart(name: string, parts: Fields[], database: string): TablePart {
  const list = (field: string): string => parts.map((part) => part[field]).join(', ');
  const { REFERENCED_TABLE_SCHEMA: owner, REFERENCED_TABLE_NAME: parent } = parts[0] ?? {};
  const target = owner === database ? parent : `${owner}.${parent}`;
  return { kind: 'key', name, detail: `(${list('COLUMN_NAME')}) → ${target} (${list('REFERENCED_COLUMN_NAME')})` };
}

export async function readTableParts(session: Session, database: string, table: string): Promise<TablePart[]> {
  const name = qualifiedName(database, table);
  const columns = await showColumns(session, name);
  const indexes = await unlessDenied(session.records(`SHOW INDEX FROM ${name}`));
  const keys = await session.records(`SELECT CONSTRAINT_NAME, COLUMN_NAME, REFERENCED_TABLE_SCHEMA,
      REFERENCED_TABLE_NAME, REFERENCED_COLUMN_NAME FROM information_schema.KEY_COLUMN_USAGE
    WHERE TABLE_SCHEMA = ${session.quote(database)} AND TABLE_NAME = ${session.quote(table)}
      AND REFERENCED_TABLE_NAME IS NOT NULL ORDER BY CONSTRAINT_NAME, ORDINAL_POSITION`);
  return [
    ...columns.map(
      (column): TablePart => ({
        kind: 'column',
        name: column.name,
        detail: `${column.type}${column.nullable ? ' null' : ''}`,
        definition: column.definition,
        primary: column.inPrimaryKey,
      }),
    ),
    ...[...groupBy(indexes ?? [], (row) => row.Key_name ?? '')].map(([index, parts]) => indexPart(index, parts)),
    ...[...groupBy(keys, (row) => row.CONSTRAINT_NAME ?? '')].map(([key, parts]) => keyPart(key, parts, database)),
  ];
}
