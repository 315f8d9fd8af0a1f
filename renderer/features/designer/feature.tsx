import { pickFileSource, sampleSource, sourceName, type TabSource, tabOn } from '@renderer/workspace/databases';
import { type Feature, openTab } from '@renderer/workspace/tabs';
import type { DatabaseRef } from '@shared/contract/catalog';
import { IconFileTypeSql, IconTableOptions, IconTablePlus } from '@tabler/icons-react';
import { lazy } from 'react';

function designFile(source: TabSource | undefined, table?: string): void {
  if (source) openTab({ kind: 'designer', title: sourceName(source), ...tabOn(source, { table }) });
}

function design({ connectionId, database }: DatabaseRef, table?: string): void {
  openTab({ kind: 'designer', title: table ?? 'New table', key: table, connectionId, database, params: { table } });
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
  ],
};
