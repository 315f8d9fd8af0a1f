import { pickFileSource, sourceName, type TabSource, tabOn } from '@renderer/workspace/databases';
import { type Feature, openTab } from '@renderer/workspace/tabs';
import type { DatabaseRef } from '@shared/contract/catalog';
import { IconBrandPhp } from '@tabler/icons-react';
import { lazy } from 'react';

function open(source: TabSource | undefined, table?: string): void {
  if (source)
    openTab({
      kind: 'models',
      title: `Models of ${table ?? sourceName(source)}`,
      ...tabOn(source, { table }, table ?? ''),
    });
}

function openDatabase({ connectionId, database }: DatabaseRef, table?: string): void {
  open({ kind: 'database', connectionId, database }, table);
}

const keywords = 'php entity class eloquent codeigniter elegant fuel';

export const feature: Feature = {
  tabs: { models: { icon: IconBrandPhp, component: lazy(() => import('./models-tab')) } },
  commands: [
    {
      id: 'models.open',
      title: 'Generate models',
      keywords,
      icon: IconBrandPhp,
      needs: 'database',
      launcher: { order: 90, label: 'Models', description: 'Write CodeIgniter, Eloquent or FUEL classes from tables.' },
      run: (selection) => openDatabase(selection),
    },
    {
      id: 'models.openFile',
      title: 'Generate models from a .sql file…',
      keywords,
      icon: IconBrandPhp,
      run: async () => open(await pickFileSource()),
    },
  ],
  objectActions: [
    {
      title: 'Generate models',
      icon: IconBrandPhp,
      on: ['database', 'table'],
      order: 430,
      run: (object) => openDatabase(object, object.kind === 'table' ? object.name : undefined),
    },
  ],
};
