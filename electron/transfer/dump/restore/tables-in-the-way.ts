import { groupBy } from '@shared/base/group-by';
import type { RestoreRequest } from '@shared/contract/transfer';
import type { Table } from '@shared/schema/model';
import { parseTable } from '@shared/schema/parse';
import { has } from '@shared/sql/capabilities';
import { qualifiedName } from '@shared/sql/quote';
import { sameTableName, tableNameKey } from '@shared/sql/table-names';
import type { DumpStatement } from '@shared/transfer/restore/dump-statement';
import { keyClash } from '@shared/transfer/restore/key-clashes';
import { readTables } from '../../../catalog/read-schema';
import type { Session } from '../../../connections/session';
import { readable } from '../dump-text';
import type { Destination } from './destination';
import type { Obstacle } from './obstacles';
import type { ReplacedTables, TableInFile } from './replaced-tables';

/**
 * A dump replaces one table after another, and the server refuses a table whose foreign keys do not fit one that is
 * still there. If the file drops that one later, it is dropped sooner. If not, the restore must not begin.
 */
export interface TablesInTheWay {
  /** DROP statements, by the line of the CREATE that they go before. */
  earlyDrops: Map<number, string[]>;
  obstacles: Obstacle[];
  notes: string[];
}

type Collations = ReadonlyMap<string, string>;

function definitionOf(statement: DumpStatement, collations: Collations, { flavor }: Session): Table | undefined {
  const sql = statement.rewritten({ database: () => undefined, collation: (name) => collations.get(name) });
  try {
    return parseTable(readable(sql), flavor.vendor);
  } catch {
    // The server is then its only judge.
    return undefined;
  }
}

/** The name of each table, and whether it has foreign keys. */
async function listTables(session: Session, database: string): Promise<{ name: string; hasKeys: boolean }[]> {
  const rows = await session.rows(
    `SELECT TABLE_NAME, 0 FROM information_schema.TABLES WHERE TABLE_SCHEMA = ${session.quote(database)}
     UNION SELECT TABLE_NAME, 1 FROM information_schema.REFERENTIAL_CONSTRAINTS
     WHERE CONSTRAINT_SCHEMA = ${session.quote(database)}`,
  );
  return [...groupBy(rows, ([name]) => name ?? '')].map(([name, found]) => ({ name, hasKeys: found.length > 1 }));
}

async function inspect(
  session: Session,
  database: string,
  inFile: readonly TableInFile[],
  collations: Collations,
  found: TablesInTheWay,
): Promise<void> {
  const { flavor } = session;
  const live = await listTables(session, database);
  if (live.length === 0) return;
  const creations = inFile
    .flatMap(({ creation }) => {
      const table = creation && definitionOf(creation.statement, collations, session);
      return table && /^innodb$/i.test(table.options.engine ?? 'InnoDB') ? { ...creation, table } : [];
    })
    .sort((a, b) => a.line - b.line);
  const parents = new Set(
    creations.flatMap(({ table }) => table.foreignKeys.map((key) => tableNameKey(flavor, key.referencedTable))),
  );
  const byName = groupBy(inFile, ({ name }) => tableNameKey(flavor, name));
  const mentionsOf = (name: string): TableInFile[] => byName.get(tableNameKey(flavor, name)) ?? [];
  const joined = live
    .filter(({ name, hasKeys }) => hasKeys || parents.has(tableNameKey(flavor, name)))
    // There is no telling what the file makes of a table that it alters.
    .filter(({ name }) => mentionsOf(name).every(({ isDiscarded }) => isDiscarded))
    .map(({ name }) => name);
  if (joined.length === 0) return;
  const standing = new Set((await readTables(session, database, joined)).filter(({ columns }) => columns.length > 0));

  for (const { line, table } of creations) {
    const drops: string[] = [];
    for (const other of standing) {
      const mentions = mentionsOf(other.name);
      const isReplaced = mentions.some(({ creation }) => creation && creation.line < line);
      if (isReplaced || sameTableName(flavor, other.name, table.name)) standing.delete(other);
      const clash = standing.has(other) && keyClash(flavor, table, other);
      if (!clash) continue;
      const isRefused = !clash.isFromChild || has(flavor, 'checksChildrenOfNewTable');
      if (mentions.length > 0) {
        if (!isRefused) continue;
        drops.push(`DROP TABLE IF EXISTS ${qualifiedName(database, other.name)}`);
        standing.delete(other);
      } else if (isRefused) {
        const problem = `${table.name} cannot be created beside ${other.name}, which is not being restored: ${clash.reason}.`;
        found.obstacles.push({ line, problem, advice: 'Restore both, or restore into another database.' });
      } else found.notes.push(`A foreign key of ${other.name} no longer works: ${clash.reason}.`);
    }
    if (drops.length > 0) found.earlyDrops.set(line, [...(found.earlyDrops.get(line) ?? []), ...drops]);
  }
}

/** It only reads. The remedies among `obstacles` say which collations the tables will have. */
export async function findTablesInTheWay(
  session: Session,
  replaced: ReplacedTables,
  request: RestoreRequest,
  { redirected, ignoresUse }: Destination,
  obstacles: readonly Obstacle[],
): Promise<TablesInTheWay> {
  const found: TablesInTheWay = { earlyDrops: new Map(), obstacles: [], notes: [] };
  const collations = new Map(Object.entries(request.collations ?? {}));
  for (const { remedy } of obstacles) if (remedy?.kind === 'collation') collations.set(remedy.from, remedy.to);
  const placeOf = ({ database }: TableInFile): string | undefined =>
    database === undefined || (redirected && sameTableName(session.flavor, database, redirected))
      ? request.database
      : database;
  for (const [database, tables] of groupBy(replaced.tables, placeOf)) {
    if (database === undefined || (!ignoresUse && replaced.droppedDatabases.has(database))) continue;
    if (tables.some(({ creation }) => creation)) await inspect(session, database, tables, collations, found);
  }
  return found;
}
