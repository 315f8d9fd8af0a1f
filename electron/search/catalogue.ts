import { AppError } from '@shared/base/error';
import { pivotsOf, primaryColumnsOf, relationshipsOf, uniqueKeysOf } from '@shared/relations/relationships';
import { findNamed, type Table } from '@shared/schema/model';
import { type EngineMetadata, engineSource, METADATA_TABLES } from '@shared/search/sources/expression-engine';
import { type MappingOptions, mappingOptions } from '@shared/search/sources/guess-mapping';
import type { MappedColumn, TableMapping } from '@shared/search/sources/mapping';
import { tableSource } from '@shared/search/sources/table-source';
import type { Columns } from '@shared/search/sql/column';
import type { SqlSource } from '@shared/search/sql/source';
import { quoteId } from '@shared/sql/quote';
import { readSchema } from '../catalog/read-schema';
import type { Session } from '../connections/session';

const MIRROR_SAMPLE = 200;
/** Short of all, since a mirror may be out of date. */
const MIRROR_SHARE = 0.8;

/** The columns of the session's database. Views have theirs only here, and not in their CREATE text. */
export async function readColumns(session: Session): Promise<Columns> {
  const rows = await session.rows(
    `SELECT TABLE_NAME, COLUMN_NAME, DATA_TYPE, CHARACTER_SET_NAME, COLUMN_KEY FROM information_schema.COLUMNS
     WHERE TABLE_SCHEMA = DATABASE() ORDER BY TABLE_NAME, ORDINAL_POSITION`,
  );
  const columns: Columns = new Map();
  for (const [table, name, dataType, charset = null, key] of rows) {
    const known = columns.get(table ?? '') ?? [];
    known.push({ name: name ?? '', dataType: dataType?.toLowerCase() ?? '', charset, primary: key === 'PRI' });
    columns.set(table ?? '', known);
  }
  return columns;
}

function rowKey(table: Table): string[] | undefined {
  const whole = (key: string[]): boolean =>
    key.length > 0 && key.every((name) => !findNamed(table.columns, name)?.nullable);
  return [primaryColumnsOf(table), ...uniqueKeysOf(table)].find(whole);
}

export async function readMappingOptions(session: Session, database: string, table: string): Promise<MappingOptions> {
  const { schema } = await readSchema(session, database);
  const relationships = relationshipsOf(schema);
  const catalogue = {
    columns: await readColumns(session),
    references: relationships.flatMap(({ child, columns: [column, more], parent, parentColumns: [parentColumn] }) =>
      column && parentColumn && !more ? [{ child, column, parent, parentColumn }] : [],
    ),
    pivots: pivotsOf(schema, relationships).map((pivot) => pivot.table),
    keys: new Map(schema.tables.map((each) => [each.name, rowKey(each)])),
  };
  const options = mappingOptions(catalogue, table);
  const grids: TableMapping['grids'] = [];
  for (const grid of options.guess.grids) {
    const columns = await uncopiedCells(session, options.guess, grid);
    if (columns.length > 0) grids.push({ ...grid, columns });
  }
  return { ...options, guess: { ...options.guess, grids, roles: await usableRoles(session, options.guess) } };
}

/** A table kept as a mirror, for a FULLTEXT index say, would have every match in it counted twice. */
async function uncopiedCells(
  session: Session,
  { table, fields }: TableMapping,
  { join, columns }: TableMapping['grids'][number],
): Promise<MappedColumn[]> {
  const namesakes = columns.filter(({ column }) => fields.some((own) => own.column === column));
  if (namesakes.length === 0) return columns;
  const comparisons = namesakes.map(({ column }) =>
    ['e', 'x'].map((alias) => `CAST(CONVERT(${alias}.${quoteId(column)} USING utf8mb4) AS BINARY)`).join(' <=> '),
  );
  const sample = await session.rows(
    `SELECT ${comparisons.join(', ')} FROM ${quoteId(join.table)} x
     JOIN ${quoteId(table)} e ON e.${quoteId(join.from)} = x.${quoteId(join.to)} LIMIT ${MIRROR_SAMPLE}`,
  );
  const copies = namesakes.filter(
    (_, at) => sample.length > 0 && sample.filter((row) => row[at] === '1').length >= sample.length * MIRROR_SHARE,
  );
  return columns.filter((column) => !copies.includes(column));
}

async function usableRoles(session: Session, { table, roles }: TableMapping): Promise<TableMapping['roles']> {
  const { status, ...others } = roles;
  if (!status) return roles;
  // The status role hides every row that is not open, which would be all of them where statuses have other names.
  const open = `SELECT 1 FROM ${quoteId(table)} WHERE LOWER(CONVERT(${quoteId(status.column)} USING utf8mb4)) = 'open' LIMIT 1`;
  return (await session.rows(open)).length > 0 ? roles : others;
}

export async function readTableSource(session: Session, mapping: TableMapping): Promise<SqlSource> {
  const columns = await readColumns(session);
  const source = tableSource(mapping, columns);
  const primary = columns.get(mapping.table)?.filter((column) => column.primary) ?? [];
  if (primary.length > 0 && primary.every(({ name }) => mapping.id.includes(name))) return source;
  const [[repeated] = []] = await session.rows(
    `SELECT COUNT(*) - COUNT(DISTINCT ${source.values[0]?.sql}) FROM ${source.from}`,
  );
  if (repeated === '0') return source;
  throw new AppError(
    'bad-mapping',
    `${mapping.id.join(', ')} does not tell the rows of ${mapping.table} apart: ${repeated} of them repeat it or lack it.`,
    {
      hint: 'Edit the mapping, and choose as the id one or more columns that are unique together.',
    },
  );
}

export async function readEngineSource(session: Session, prefix: string, timeZone: string): Promise<SqlSource> {
  const columns = await readColumns(session);
  if (!columns.has(`${prefix}channel_titles`)) {
    throw new AppError('no-such-table', `There is no ExpressionEngine table named ${prefix}channel_titles.`, {
      hint: 'Check the database and the prefix.',
    });
  }
  const metadata: EngineMetadata = {};
  for (const table of METADATA_TABLES) {
    if (columns.has(prefix + table))
      metadata[table] = await session.records(`SELECT * FROM ${quoteId(prefix + table)}`);
  }
  return engineSource(prefix, columns, metadata, timeZone);
}
