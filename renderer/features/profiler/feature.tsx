import { type Feature, openTab } from '@renderer/workspace/tabs';
import { IconStopwatch } from '@tabler/icons-react';
import { lazy } from 'react';

export const feature: Feature = {
  tabs: { profiler: { icon: IconStopwatch, component: lazy(() => import('./profiler-tab')) } },
  commands: [
    {
      id: 'profiler.open',
      title: 'Profiler',
      icon: IconStopwatch,
      keywords: 'slow query index advisor stages kept runs',
      needs: 'connection',
      run: ({ connectionId, database }) =>
        openTab({ kind: 'profiler', title: 'Profiler', connectionId, database: database || undefined }),
    },
  ],
};
