import { type Feature, openTab } from '@renderer/workspace/tabs';
import { IconDatabaseSearch } from '@tabler/icons-react';
import { lazy } from 'react';

const door = {
  title: 'Find a value in the database',
  icon: IconDatabaseSearch,
  run: ({ connectionId, database }: { connectionId: string; database: string }): unknown =>
    openTab({ kind: 'finder', title: 'Find a value', key: 'finder', connectionId, database }),
};

export const feature: Feature = {
  tabs: { finder: { icon: IconDatabaseSearch, component: lazy(() => import('./finder-tab')) } },
  commands: [{ ...door, id: 'finder.open', keywords: 'search text all tables grep', needs: 'database' }],
  objectActions: [{ ...door, on: ['database'], order: 460 }],
};
