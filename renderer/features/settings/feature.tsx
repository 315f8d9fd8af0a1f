import { type Feature, openTab } from '@renderer/workspace/tabs';
import { IconKeyboard, IconSettings, IconTemplate } from '@tabler/icons-react';
import { lazy } from 'react';

const open = (page: string) => (): string =>
  openTab({ kind: 'settings', title: 'Settings', key: 'settings', params: { page } });

export const feature: Feature = {
  tabs: { settings: { icon: IconSettings, component: lazy(() => import('./settings-tab')) } },
  commands: [
    {
      id: 'settings.open',
      title: 'Settings',
      icon: IconSettings,
      shortcut: 'mod+,',
      keywords: 'preferences options font page size',
      run: open('General'),
    },
    {
      id: 'settings.keys',
      title: 'Change keys',
      icon: IconKeyboard,
      keywords: 'keyboard shortcuts',
      run: open('Keys'),
    },
    {
      id: 'settings.snippets',
      title: 'Edit snippets',
      icon: IconTemplate,
      keywords: 'templates',
      run: open('Snippets'),
    },
    {
      id: 'settings.programs',
      title: 'Choose programs',
      icon: IconSettings,
      keywords: 'php mysqld mariadbd server path',
      run: open('Programs'),
    },
  ],
};
