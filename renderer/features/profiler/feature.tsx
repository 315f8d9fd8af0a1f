import { type Feature, openTab } from '@renderer/workspace/tabs';
import { IconGauge } from '@tabler/icons-react';
import { lazy } from 'react';

export const feature: Feature = {
  tabs: { profiler: { icon: IconGauge, component: lazy(() => import('./profiler-tab')) } },
  commands: [
    {
      id: 'profiler.open',
      title: 'Profiler',
      icon: IconGauge,
      keywords: 'slow query index advisor stages kept runs',
      needs: 'connection',
      run: ({ connectionId, database }) =>
        openTab({ kind: 'profiler', title: 'Profiler', connectionId, database: database || undefined }),
    },
  ],
};
