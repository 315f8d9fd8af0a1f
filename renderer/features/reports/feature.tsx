import { type Feature, openTab } from '@renderer/workspace/tabs';
import { IconReportAnalytics as icon } from '@tabler/icons-react';
import { lazy } from 'react';

const door = {
  title: 'Reports',
  icon,
  run: ({ connectionId, database }: { connectionId: string; database: string }): unknown =>
    openTab({ kind: 'reports', title: 'Reports', key: 'reports', connectionId, database }),
};

export const feature: Feature = {
  tabs: {
    reports: { icon, component: lazy(() => import('./reports-tab')) },
    report: { icon, component: lazy(() => import('./report-tab')) },
  },
  commands: [{ ...door, id: 'reports.open', keywords: 'new saved chart pivot PDF print', needs: 'database' }],
  objectActions: [{ ...door, on: ['database'], order: 470 }],
};
