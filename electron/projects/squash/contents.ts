import { type Contents, exactValueSql, literalOf, type TableContents } from '@shared/projects/squash/rows';
import { primaryKeyOf, type Schema, storedColumns, type Table } from '@shared/schema/model';
import { quoteId } from '@shared/sql/quote';
import type { Session } from '../../connections/session';

/** A schema that is read leaves the counters out. */
async function counterOf(session: Session, { name }: Table): Promise<string> {
  const [[, text] = []] = await session.rows(`SHOW CREATE TABLE ${quoteId(name)}`);
  return /^\) .*?ENGINE=\w+ AUTO_INCREMENT=(\d+)/m.exec(text ?? '')?.[1] ?? '1';
}

async function readTable(session: Session, table: Table): Promise<TableContents> {
  const columns = storedColumns(table);
  const key = primaryKeyOf(table)?.parts.flatMap(({ column }) => (column ? quoteId(column) : []));
  const order = key ? ` ORDER BY ${key.join(', ')}` : '';
  const rows = await session.rows(
    `SELECT ${columns.map(exactValueSql).join(', ') || 1} FROM ${quoteId(table.name)}${order}`,
  );
  const counted = columns.findIndex(({ autoIncrement }) => autoIncrement);
  const ids = rows.map((row) => BigInt(/^\d+$/.exec(row[counted] ?? '')?.[0] ?? 0));
  const autoIncrement = counted < 0 ? '1' : await counterOf(session, table);
  return {
    table: table.name,
    columns: columns.map(({ name }) => name),
    tuples: rows.map((row) => `(${columns.map((column, at) => literalOf(column, row[at] ?? null)).join(', ')})`),
    counter: [0n, ...ids].every((id) => id + 1n < BigInt(autoIncrement)) ? autoIncrement : undefined,
  };
}

/** All that a scratch database holds. */
export async function readContents(session: Session, { tables, sequences = [] }: Schema): Promise<Contents> {
  const contents: Contents = { tables: [], sequences: [] };
  for (const table of tables) contents.tables.push(await readTable(session, table));
  for (const { name } of sequences) {
    const [[next, start] = []] = await session.rows(`SELECT next_not_cached_value, start_value FROM ${quoteId(name)}`);
    if (next && next !== start) contents.sequences.push({ name, next });
  }
  return contents;
}
