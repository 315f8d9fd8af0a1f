import { type Feature, openTab } from '@renderer/workspace/tabs';
import { IconPlayerPlay } from '@tabler/icons-react';
import { lazy } from 'react';

export const feature: Feature = {
  tabs: { routine: { icon: IconPlayerPlay, component: lazy(() => import('./routine-tab')) } },
  objectActions: [
    {
      title: 'Run…',
      icon: IconPlayerPlay,
      on: ['procedure', 'function'],
      order: 0,
      primary: true,
      run: ({ connectionId, database, kind, name }) =>
        openTab({
          kind: 'routine',
          title: name,
          key: `${kind} ${name}`,
          connectionId,
          database,
          params: { kind, name },
        }),
    },
  ],
};
