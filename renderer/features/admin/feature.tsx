import type { Icon } from '@renderer/base/icon';
import type { Command, Feature } from '@renderer/workspace/tabs';
import {
  IconActivity,
  IconAdjustments,
  IconArrowsRightLeft,
  IconChartPie,
  IconFlame,
  IconGauge,
  IconListNumbers,
  IconUsers,
} from '@tabler/icons-react';
import { lazy } from 'react';
import { openServer, type Section } from './sections';

function sectionCommand(section: Section, title: string, icon: Icon, keywords: string): Command {
  return {
    id: `admin.${section}`,
    title,
    icon,
    keywords,
    needs: 'connection',
    run: ({ connectionId, database }) => openServer(connectionId, section, { database }),
  };
}

export const feature: Feature = {
  tabs: {
    server: {
      icon: IconGauge,
      needsConnection: true,
      component: lazy(async () => ({ default: (await import('./server-tab')).ServerTab })),
    },
  },
  commands: [
    {
      ...sectionCommand('dashboard', 'Server dashboard', IconGauge, 'administration charts buffer pool'),
      launcher: { order: 80, label: 'Server', description: 'Load, processes, variables, sizes and users.' },
    },
    sectionCommand('processes', 'Processes and locks', IconActivity, 'kill blocking process list'),
    sectionCommand('statements', 'Costliest statements', IconFlame, 'slow queries digests performance_schema top'),
    sectionCommand(
      'replication',
      'Replication status',
      IconArrowsRightLeft,
      'replica slave source master lag binary log',
    ),
    sectionCommand('variables', 'Server variables', IconAdjustments, 'settings global'),
    sectionCommand('status', 'Server status', IconListNumbers, 'counters'),
    sectionCommand(
      'storage',
      'Table and index sizes',
      IconChartPie,
      'storage duplicate primary key analyze optimize check',
    ),
    sectionCommand('users', 'Users and privileges', IconUsers, 'accounts roles grants password'),
  ],
  objectActions: [
    {
      title: 'Server dashboard',
      icon: IconGauge,
      on: ['connection'],
      order: 400,
      run: ({ connectionId }) => openServer(connectionId, 'dashboard'),
    },
    {
      title: 'Users and privileges',
      icon: IconUsers,
      on: ['connection'],
      order: 410,
      run: ({ connectionId }) => openServer(connectionId, 'users'),
    },
    {
      title: 'Sizes and maintenance',
      icon: IconChartPie,
      on: ['database', 'table'],
      order: 470,
      run: ({ connectionId, database, kind, name }) =>
        openServer(connectionId, 'storage', { database, table: kind === 'table' ? name : undefined }),
    },
  ],
};
