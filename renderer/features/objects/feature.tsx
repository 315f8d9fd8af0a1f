import { type Feature, openTab } from '@renderer/workspace/tabs';
import type { DatabaseRef } from '@shared/contract/catalog';
import { IconPencilCode, IconPlus } from '@tabler/icons-react';
import { lazy } from 'react';

const KINDS = ['view', 'trigger', 'procedure', 'function', 'event'] as const;

function create({ connectionId, database }: DatabaseRef, objectKind: string, table?: string): void {
  openTab({ kind: 'object', title: `New ${objectKind}`, connectionId, database, params: { objectKind, table } });
}

export const feature: Feature = {
  tabs: { object: { icon: IconPencilCode, component: lazy(() => import('./object-tab')) } },
  commands: KINDS.map((kind) => ({
    id: `objects.new.${kind}`,
    title: `New ${kind}`,
    keywords: 'create routine',
    icon: IconPlus,
    needs: 'database',
    run: (selection) => create(selection, kind),
  })),
  objectActions: [
    ...KINDS.flatMap(
      (kind): NonNullable<Feature['objectActions']> => [
        {
          title: `Edit ${kind}`,
          icon: IconPencilCode,
          on: [kind],
          order: 10,
          primary: kind !== 'view',
          run: ({ connectionId, database, name }) =>
            openTab({
              kind: 'object',
              title: name,
              key: `${kind}:${name}`,
              connectionId,
              database,
              params: { objectKind: kind, name },
            }),
        },
        {
          title: `New ${kind}`,
          icon: IconPlus,
          on: ['database'],
          order: 110,
          submenu: 'New object',
          run: (object) => create(object, kind),
        },
        { title: `New ${kind}`, icon: IconPlus, on: [kind], order: 110, run: (object) => create(object, kind) },
      ],
    ),
    {
      title: 'New trigger',
      icon: IconPlus,
      on: ['table'],
      order: 110,
      run: (table) => create(table, 'trigger', table.name),
    },
  ],
};
