import { baseName } from '@renderer/base/path-names';
import { call } from '@renderer/host';
import { pickPath } from '@renderer/ui/fields';
import { type Feature, openTab, type Selection, type Tab, useWorkspace } from '@renderer/workspace/tabs';
import { IconFolderOpen, IconTerminal2 } from '@tabler/icons-react';
import { lazy, type ReactNode } from 'react';
import { setSessionState, useSessionStates } from './sessions';

function newQuery({ connectionId, database }: Selection): void {
  const titles = new Set(useWorkspace.getState().tabs.map(({ title }) => title));
  let number = 1;
  while (titles.has(`Query ${number}`)) number++;
  openTab({ kind: 'query', title: `Query ${number}`, connectionId, database: database || undefined });
}

async function openFile({ connectionId, database }: Selection): Promise<void> {
  const path = await pickPath({ mode: 'open', title: 'Open a SQL file', extensions: ['sql'] });
  if (path) openTab({ kind: 'query', title: baseName(path), key: path, connectionId, database, params: { path } });
}

async function closeSession({ id }: Tab): Promise<void> {
  setSessionState(id, undefined);
  await call((await import('@shared/contract/query')).closeSession, { sessionId: id });
}

function SessionStatus({ tab }: { tab?: Tab }): ReactNode {
  const state = useSessionStates((states) => tab && states[tab.id]);
  if (!state) return null;
  const idle = state.autocommit ? 'Auto-commit' : 'Manual commit';
  return (
    <>
      {state.transaction === 'none' ? <span>{idle}</span> : <strong>Transaction {state.transaction}</strong>}
      <span>Time zone {state.timeZoneLabel}</span>
    </>
  );
}

export const feature: Feature = {
  tabs: { query: { icon: IconTerminal2, component: lazy(() => import('./query-tab')), onClose: closeSession } },
  Results: lazy(() => import('./embedded-results')),
  StatusItem: SessionStatus,
  commands: [
    {
      id: 'query.new',
      title: 'New query',
      icon: IconTerminal2,
      shortcut: 'alt+Q',
      keywords: 'sql editor',
      needs: 'connection',
      launcher: { order: 10, label: 'New query', description: 'Write and run SQL, with completion and plans.' },
      run: newQuery,
    },
    { id: 'query.open', title: 'Open a SQL file…', icon: IconFolderOpen, shortcut: 'mod+O', run: openFile },
  ],
  objectActions: [
    {
      title: 'New query',
      icon: IconTerminal2,
      on: ['connection', 'database', 'table', 'view'],
      order: 20,
      run: newQuery,
    },
  ],
};
