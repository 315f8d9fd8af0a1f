import { runCommand } from '@renderer/workspace/commands';
import {
  chooseDatabase,
  pickFileSource,
  sampleSource,
  sourceName,
  type TabSource,
  tabOn,
} from '@renderer/workspace/databases';
import {
  type Feature,
  type ObjectAction,
  openTab,
  type Selection,
  updateTab,
  useWorkspace,
} from '@renderer/workspace/tabs';
import type { DatabaseRef } from '@shared/contract/catalog';
import { IconFileTypeSql, IconTableOptions, IconTablePlus, IconTransform } from '@tabler/icons-react';
import { lazy } from 'react';
import { REFACTOR_KINDS, REFACTORINGS, type RefactorKind } from './refactorings/refactor-kinds';

function designFile(source: TabSource | undefined, table?: string): void {
  if (source) openTab({ kind: 'designer', title: sourceName(source), ...tabOn(source, { table }) });
}

function design({ connectionId, database }: DatabaseRef, table?: string): void {
  openTab({ kind: 'designer', title: table ?? 'New table', key: table, connectionId, database, params: { table } });
}

function refactorIn({ connectionId, database }: DatabaseRef, refactor: RefactorKind, table?: string): void {
  openTab({
    kind: 'designer',
    title: table ?? database,
    key: table,
    connectionId,
    database,
    params: { table, refactor },
  });
}

/** In the designer that is in front, or else in one on the selected table or database. */
async function refactorSelection(selection: Selection, kind: RefactorKind): Promise<void> {
  const { tabs, activeId } = useWorkspace.getState();
  const front = tabs.find((tab) => tab.id === activeId && tab.kind === 'designer');
  if (front) return updateTab(front.id, { params: { ...front.params, refactor: kind } });
  const { connectionId, database } =
    (selection.database
      ? selection
      : await chooseDatabase(REFACTORINGS[kind], selection, { addConnection: () => runCommand('connections.add') })) ??
    {};
  const table = selection.object?.kind === 'table' ? selection.object.name : undefined;
  if (connectionId && database) refactorIn({ connectionId, database }, kind, table);
}

export const feature: Feature = {
  tabs: { designer: { icon: IconTableOptions, component: lazy(() => import('./designer-tab')) } },
  commands: [
    {
      id: 'designer.newTable',
      title: 'New table',
      keywords: 'create design',
      icon: IconTablePlus,
      needs: 'database',
      launcher: { order: 20, label: 'New table', description: 'Design it, then apply it or save it as a migration.' },
      run: (selection) => design(selection),
    },
    {
      id: 'designer.openFile',
      title: 'Design in a .sql file…',
      keywords: 'open schema table offline',
      icon: IconFileTypeSql,
      run: async () => designFile(await pickFileSource()),
    },
    {
      id: 'designer.sample',
      title: 'Design with the sample',
      icon: IconTableOptions,
      run: async () => designFile(await sampleSource(), 'posts'),
    },
    ...REFACTOR_KINDS.map((kind) => ({
      id: `designer.refactor.${kind}`,
      title: `Refactor: ${REFACTORINGS[kind]}`,
      keywords: 'migration column table enum collation not null',
      icon: IconTransform,
      run: (selection: Selection) => refactorSelection(selection, kind),
    })),
  ],
  objectActions: [
    {
      title: 'Design table',
      icon: IconTableOptions,
      on: ['table'],
      order: 10,
      run: (table) => design(table, table.name),
    },
    { title: 'New table', icon: IconTablePlus, on: ['database', 'table'], order: 100, run: (object) => design(object) },
    ...REFACTOR_KINDS.map(
      (kind): ObjectAction => ({
        title: REFACTORINGS[kind],
        icon: IconTransform,
        submenu: 'Refactor',
        on: kind === 'convert' ? ['database', 'table'] : ['table'],
        order: 400,
        run: (object) => refactorIn(object, kind, object.kind === 'table' ? object.name : undefined),
      }),
    ),
  ],
};
