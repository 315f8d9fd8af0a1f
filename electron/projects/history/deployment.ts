import type { DatabaseRef } from '@shared/contract/catalog';
import type { History, MigrationFile } from '@shared/projects/history';
import { withSquashedRows } from '@shared/projects/squashed';
import type { App } from '../../connections/app';
import type { Link } from '../../connections/link';
import type { Session } from '../../connections/session';
import type { Project } from '../detect';
import { HistoryTable } from './history-table';
import { Journal } from './journal';
import { runNotesPath } from './notes-path';
import { SeenFiles } from './seen-files';

/** A project on one database. */
export interface Deployment {
  link: Link;
  session: Session;
  table: HistoryTable;
  seen: SeenFiles;
  journal: Journal;
  readHistory(files: MigrationFile[]): Promise<History>;
}

/** Cancelling is left to the caller, so that the session outlives it and can still write the history. */
export async function withDeployment<T>(
  app: App,
  project: Project,
  target: DatabaseRef,
  work: (deployment: Deployment) => Promise<T>,
): Promise<T> {
  const link = await app.connections.link(target.connectionId);
  return link.withSession({ database: target.database }, (session) => {
    const path = runNotesPath(app.platform.dataDir, project, link.profile, target.database);
    const [table, seen] = [new HistoryTable(project, session), new SeenFiles(path)];
    const readHistory = async (files: MigrationFile[]): Promise<History> =>
      withSquashedRows(files, await seen.markLate(files, await table.read()));
    return work({ link, session, table, seen, journal: new Journal(path), readHistory });
  });
}

/** Has the server itself refuse writes during a dry run, such as those of a stored function that a SELECT calls. */
export async function readingOnly<T>({ session, link }: Deployment, work: () => Promise<T>): Promise<T> {
  if (link.profile.readOnly) return work();
  await session.run('SET SESSION TRANSACTION READ ONLY');
  try {
    return await work();
  } finally {
    if (!session.lost) await session.run('SET SESSION TRANSACTION READ WRITE');
  }
}
