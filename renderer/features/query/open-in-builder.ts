import type { EditorHandle } from '@renderer/panels/sql-editor';
import { openTab } from '@renderer/workspace/tabs';
import { AppError } from '@shared/base/error';
import type { TabSession } from './use-session';

/** Gives a copy of the statement at the cursor, or of the selection, to a new query builder. */
export function openInBuilder(session: TabSession, editor: EditorHandle | undefined): void {
  const { connectionId, database } = session.target();
  if (!database) throw new AppError('no-database', 'This tab has no database.', { hint: 'Choose one in the toolbar.' });
  const params = { sql: editor?.current()?.text ?? '' };
  openTab({ kind: 'query-builder', title: 'Query builder', connectionId, database, params });
}
