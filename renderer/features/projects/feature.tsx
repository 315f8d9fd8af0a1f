import { type Feature, openTab } from '@renderer/workspace/tabs';
import { IconFolderOpen, IconStack2, IconTimelineEvent } from '@tabler/icons-react';
import { lazy } from 'react';

const opening = (): Promise<typeof import('./open-project')> => import('./open-project');

export const feature: Feature = {
  tabs: {
    projects: {
      icon: IconTimelineEvent,
      component: lazy(async () => ({ default: (await import('./projects-tab')).ProjectsTab })),
    },
    fleet: {
      icon: IconStack2,
      component: lazy(async () => ({ default: (await import('./fleet-tab')).FleetTab })),
    },
    project: {
      icon: IconTimelineEvent,
      component: lazy(async () => ({ default: (await import('./project-tab')).ProjectTab })),
    },
  },
  commands: [
    {
      id: 'projects.list',
      title: 'Show projects',
      keywords: 'codeigniter migrations migrate rollback recent',
      icon: IconTimelineEvent,
      launcher: {
        order: 40,
        label: 'Projects',
        description: "Preview, run and roll back a project's migrations, without PHP.",
      },
      run: () => openTab({ kind: 'projects', title: 'Projects', key: 'projects' }),
    },
    {
      id: 'projects.open',
      title: 'Open a project folder…',
      keywords: 'codeigniter migrations',
      icon: IconFolderOpen,
      run: async () => (await opening()).chooseProject(),
    },
    {
      id: 'projects.sample',
      title: 'Open the sample project',
      icon: IconTimelineEvent,
      run: async () => (await opening()).openSample(),
    },
  ],
};
