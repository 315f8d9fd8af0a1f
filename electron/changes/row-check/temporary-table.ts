import { toErrorInfo } from '@shared/base/error';
import { type Column, familyOf } from '@shared/schema/model';
import { printColumn } from '@shared/schema/print';
import { isRefusal } from '../../connections/refusals';
import type { Session } from '../../connections/session';

const PRIMARY_KEY_REQUIRED = 3750;
/** The name of the column that numbers a temporary table's rows. */
export const ROW_NUMBER = 'tablesmith_number';

interface Needs {
  numbered?: boolean;
  /** It is to get an index of a kind that only InnoDB has. */
  innoDb?: boolean;
}

function needsInnoDb(columns: readonly Column[], needs: Needs): boolean {
  return needs.innoDb || columns.some(({ type }) => familyOf(type.name) === 'spatial');
}

/** What `createTemporary` tries first. MyISAM is several times quicker to fill and convert. */
export function temporarySql(session: Session, name: string, columns: readonly Column[], needs: Needs = {}): string {
  const lines = columns.map((column) => printColumn(column, { vendor: session.flavor.vendor }));
  if (needs.numbered) lines.push(`${ROW_NUMBER} BIGINT AUTO_INCREMENT PRIMARY KEY`);
  return `CREATE TEMPORARY TABLE ${name} (${lines.join(', ')}) ENGINE=${needsInnoDb(columns, needs) ? 'InnoDB' : 'MyISAM'}`;
}

/** Makes a temporary table afresh, in a form that the server allows. */
export async function createTemporary(
  session: Session,
  name: string,
  columns: readonly Column[],
  needs: Needs = {},
): Promise<void> {
  try {
    await session.batch([`DROP TEMPORARY TABLE IF EXISTS ${name}`, temporarySql(session, name, columns, needs)]);
  } catch (error) {
    if (!isRefusal(error)) throw error;
    if (toErrorInfo(error).errno === PRIMARY_KEY_REQUIRED && !needs.numbered)
      return createTemporary(session, name, columns, { ...needs, numbered: true });
    if (needsInnoDb(columns, needs)) throw error;
    await createTemporary(session, name, columns, { ...needs, innoDb: true });
  }
}

/** A column that holds the same values under another name, and takes little of the 65,535 bytes that a row may have. */
export function holderOf(column: Column, name: string): Column {
  const { name: typeName, length = 0 } = column.type;
  if (length <= 255 || !/^var(char|binary)$/.test(typeName)) return { ...column, name };
  return { ...column, name, type: { name: typeName === 'varchar' ? 'mediumtext' : 'blob' } };
}
