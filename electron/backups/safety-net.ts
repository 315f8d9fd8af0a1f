import type { Backup, BackupLabel } from '@shared/backups/backup';
import { isCancelled } from '@shared/base/error';
import type { AtRisk, TablesIn } from '@shared/contract/backups';
import type { RestoreRequest } from '@shared/contract/transfer';
import { tableNameKey } from '@shared/sql/table-names';
import type { App } from '../connections/app';
import { openDump } from '../transfer/dump/dump-text';
import { Survey, surveyDump } from '../transfer/dump/restore/survey';
import { type Job, withOutcome } from '../transfer/job';
import { readLiveTables } from './live-tables';
import { safetyFolder } from './safety-folder';
import { aloneInFolder, writeBackup } from './write-backup';

const CAN_LOSE_ROWS = new Set(['DROP', 'DELETE', 'UPDATE', 'ALTER']);

/** Without `tables`, all of the database. */
type Threatened = Omit<TablesIn, 'tables'> & { tables?: string[] };

export async function existingTables(app: App, threatened: Threatened[], signal: AbortSignal): Promise<AtRisk> {
  const found: AtRisk = { places: [], bytes: 0, notes: [] };
  for (const { connectionId, database, tables } of threatened) {
    const link = await app.connections.link(connectionId);
    const wanted = tables && new Set(tables.map((name) => tableNameKey(link.flavor, name)));
    const live = (await readLiveTables(link, database, signal)).tables.filter(
      ({ name }) => wanted?.has(tableNameKey(link.flavor, name)) ?? true,
    );
    if (live.length > 0) found.places.push({ connectionId, database, tables: live.map(({ name }) => name) });
    for (const { name, hasHistory } of live) if (hasHistory) found.notes.push(`The history of ${name} is not copied.`);
    if (!tables && live.length > 0) found.notes.push(`The views, routines and events of ${database} are not copied.`);
    found.bytes += live.reduce((sum, { bytes }) => sum + bytes, 0);
  }
  return found;
}

/** The tables that a file drops, empties or changes. */
export async function threatenedByFile(app: App, request: RestoreRequest, signal: AbortSignal): Promise<Threatened[]> {
  const { connectionId, database: chosen, ignoreUse } = request;
  const link = await app.connections.link(connectionId);
  const mode = await link.withSession({ signal, anyDatabase: true }, async (session) => session.mode);
  const survey = new Survey(link.flavor, mode, request);
  try {
    await surveyDump(await openDump(request.path, request.encoding), survey, { signal, progress: () => undefined });
  } catch (error) {
    if (isCancelled(error)) throw error;
    // The restore reads the file in the same way before it runs anything, and says what is wrong with it.
    return [];
  }
  const places = new Map<string, Threatened>();
  for (const { topic, privilege, database: named, name } of survey.needs.values()) {
    const dropsDatabase = topic === 'database' && privilege === 'DROP' && !ignoreUse;
    if (!dropsDatabase && (name === undefined || !CAN_LOSE_ROWS.has(privilege))) continue;
    // Whether the file's database or the chosen one is meant may be asked only later.
    for (const database of new Set(dropsDatabase ? [named] : [named, chosen])) {
      if (database === undefined || (ignoreUse && database !== chosen && survey.databases.size < 2)) continue;
      const place = places.get(database) ?? { connectionId, database, tables: [] };
      if (dropsDatabase) place.tables = undefined;
      else if (name) place.tables?.push(name);
      places.set(database, place);
    }
  }
  return [...places.values()];
}

export async function copyTables(
  app: App,
  { places, before }: { places: TablesIn[]; before: BackupLabel['before'] },
  job: Job,
): Promise<Backup[]> {
  const dir = safetyFolder(app.platform.dataDir);
  const copies: Backup[] = [];
  try {
    for (const place of places) {
      const request = { ...place, dir, before, series: 'safety' };
      copies.push((await aloneInFolder(app, request, () => writeBackup(app, request, job))).backup);
    }
  } catch (error) {
    throw withOutcome(error, 'The safety copy failed, so nothing was changed.');
  }
  return copies;
}
