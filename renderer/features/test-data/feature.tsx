import { type Feature, openTab } from '@renderer/workspace/tabs';
import type { DatabaseRef } from '@shared/contract/catalog';
import { IconDice5 } from '@tabler/icons-react';
import { lazy } from 'react';

function open({ connectionId, database }: DatabaseRef, table?: string): void {
  openTab({
    kind: 'test-data',
    title: `Test data for ${table ?? database}`,
    key: table ?? '',
    connectionId,
    database,
    params: { table },
  });
}

export const feature: Feature = {
  tabs: { 'test-data': { icon: IconDice5, component: lazy(() => import('./test-data-tab')) } },
  commands: [
    {
      id: 'testData.open',
      title: 'Fill with test data',
      keywords: 'fake seed generate rows',
      icon: IconDice5,
      needs: 'database',
      run: (selection) => open(selection),
    },
  ],
  objectActions: [
    {
      title: 'Fill with test data',
      icon: IconDice5,
      on: ['database', 'table'],
      order: 390,
      run: (object) => open(object, object.kind === 'table' ? object.name : undefined),
    },
  ],
};
