import { type Feature, openTab, tabKind } from '@renderer/workspace/tabs';
import type { DatabaseRef } from '@shared/contract/catalog';
import { IconLayersIntersect } from '@tabler/icons-react';
import { lazy } from 'react';

function build({ connectionId, database }: DatabaseRef, params: { table?: string; view?: string } = {}): void {
  const subject = params.table ?? params.view;
  const title = subject ? `Builder: ${subject}` : 'Query builder';
  openTab({ kind: 'query-builder', title, connectionId, database, params });
}

const icon = IconLayersIntersect;

export const feature: Feature = {
  tabs: {
    'query-builder': {
      icon,
      component: lazy(() => import('./builder-tab')),
      // Its session is a query tab's.
      onClose: (tab) => tabKind('query')?.onClose?.(tab),
    },
  },
  commands: [
    {
      id: 'builder.new',
      title: 'Query builder',
      keywords: 'visual join canvas select new',
      icon,
      needs: 'database',
      launcher: { order: 15, label: 'Query builder', description: 'Join tables on a canvas, and get SQL or PHP.' },
      run: (selection) => build(selection),
    },
  ],
  objectActions: [
    {
      title: 'Build a query',
      icon,
      on: ['database', 'table', 'view'],
      order: 21,
      run: (object) => build(object, object.kind === 'database' ? {} : { table: object.name }),
    },
    {
      title: 'Open in the query builder',
      icon,
      on: ['view'],
      order: 22,
      run: (view) => build(view, { view: view.name }),
    },
  ],
};
