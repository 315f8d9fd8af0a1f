import type { TablePlace } from '@shared/contract/transfer';
import { quoteId } from '@shared/sql/quote';
import type { App } from '../../connections/app';
import { readRows } from '../result-rows';

const ROWS = 30;
const CHARACTERS = 200;

export async function firstRows(
  app: App,
  { connectionId, database, table }: TablePlace,
  signal: AbortSignal,
): Promise<{ columns: string[]; rows: (string | null)[][] }> {
  const link = await app.connections.link(connectionId);
  const sql = `SELECT * FROM ${quoteId(table)} LIMIT ${ROWS}`;
  const { columns, rows } = await link.withSession({ database, signal }, (session) => readRows(session, sql));
  return {
    columns: columns.map(({ name }) => name),
    rows: rows.map((row) => row.map((value) => value?.slice(0, CHARACTERS) ?? null)),
  };
}
