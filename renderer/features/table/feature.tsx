import { type Feature, openTab } from '@renderer/workspace/tabs';
import { IconTable } from '@tabler/icons-react';
import { lazy } from 'react';

export const feature: Feature = {
  tabs: { table: { icon: IconTable, needsConnection: true, component: lazy(() => import('./table-tab')) } },
  objectActions: [
    {
      title: 'Browse rows',
      icon: IconTable,
      on: ['table', 'view'],
      order: 0,
      primary: true,
      run: ({ connectionId, database, name }) =>
        openTab({ kind: 'table', title: name, key: name, connectionId, database, params: { table: name } }),
    },
  ],
};
