import type { DatabaseRef } from '@shared/contract/catalog';
import type { History, MigrationFile } from '@shared/projects/history';
import type { Link } from '../connections/link';
import type { Session } from '../connections/session';
import type { App } from '../core/app';
import { HistoryTable } from './history-table';
import { Journal, memoryPath, SeenFiles } from './memory';
import type { Project } from './project';

/** A project on one database. */
export interface Site {
  link: Link;
  session: Session;
  table: HistoryTable;
  seen: SeenFiles;
  journal: Journal;
  readHistory(files: MigrationFile[]): Promise<History>;
}

/** Cancelling is left to the caller, so that the session outlives it and can still write the history. */
export async function withSite<T>(
  app: App,
  project: Project,
  target: DatabaseRef,
  work: (site: Site) => Promise<T>,
): Promise<T> {
  const link = await app.connections.link(target.connectionId);
  return link.withSession({ database: target.database }, (session) => {
    const path = memoryPath(app.platform.dataDir, project, link.profile, target.database);
    const [table, seen] = [new HistoryTable(project, session), new SeenFiles(path)];
    const readHistory = async (files: MigrationFile[]): Promise<History> => seen.markLate(files, await table.read());
    return work({ link, session, table, seen, journal: new Journal(path), readHistory });
  });
}

/** Has the server itself refuse writes during a dry run, such as those of a stored function that a SELECT calls. */
export async function readingOnly<T>({ session, link }: Site, work: () => Promise<T>): Promise<T> {
  if (link.profile.readOnly) return work();
  await session.run('SET SESSION TRANSACTION READ ONLY');
  try {
    return await work();
  } finally {
    if (!session.lost) await session.run('SET SESSION TRANSACTION READ WRITE');
  }
}
