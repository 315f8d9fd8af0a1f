import { type Feature, openTab } from '@renderer/workspace/tabs';
import { IconBug } from '@tabler/icons-react';
import { lazy } from 'react';

export const feature: Feature = {
  tabs: { debugger: { icon: IconBug, component: lazy(() => import('./debugger-tab')) } },
  objectActions: [
    {
      title: 'Debug…',
      icon: IconBug,
      on: ['procedure', 'function', 'trigger'],
      order: 20,
      run: ({ connectionId, database, kind, name }) =>
        openTab({
          kind: 'debugger',
          title: `Debug ${name}`,
          key: `${kind} ${name}`,
          connectionId,
          database,
          params: { kind, name },
        }),
    },
  ],
};
