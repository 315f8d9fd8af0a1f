import { AppError } from '@shared/base/error';
import type { Table } from '@shared/schema/model';
import { readTables } from '../catalog/read-schema';
import type { Session } from '../connections/session';

export async function readTable(session: Session, place: { database: string; table: string }): Promise<Table> {
  const [table] = await readTables(session, place.database, [place.table]);
  if (table) return table;
  throw new AppError('no-such-table', `${place.database} has no table named ${place.table}.`, {
    hint: 'Check the name. An import can create the table (--create).',
  });
}
