import { type Feature, openTab } from '@renderer/workspace/tabs';
import { IconAdjustmentsSearch } from '@tabler/icons-react';
import { lazy } from 'react';

const icon = IconAdjustmentsSearch;

export const feature: Feature = {
  tabs: {
    search: {
      icon,
      needsConnection: true,
      component: lazy(() => import('./search-tab').then(({ SearchTab }) => ({ default: SearchTab }))),
      onClose: async (tab) => (await import('./source/open-source')).releaseSource(tab),
    },
  },
  commands: [
    {
      id: 'search.open',
      title: 'Open the search playground',
      keywords: 'super search relevance ranking weights sample',
      icon,
      launcher: {
        order: 60,
        label: 'Search playground',
        description: 'See why each row ranks where it does, and tune it.',
      },
      run: async () => (await import('./source/open-source')).openSourceTab({ kind: 'sample' }),
    },
    {
      id: 'search.file',
      title: 'Search a CSV or JSON file…',
      icon,
      run: async () => (await import('./source/open-source')).openFileTab(),
    },
    {
      id: 'search.database',
      title: 'Search a table or an ExpressionEngine site…',
      icon,
      needs: 'database',
      run: ({ connectionId, database }) =>
        openTab({ kind: 'search', title: `Search ${database}`, connectionId, database }),
    },
  ],
  objectActions: [
    {
      title: 'Search playground',
      icon,
      on: ['database', 'table', 'view'],
      order: 440,
      run: ({ kind, connectionId, database, name }) =>
        openTab({
          kind: 'search',
          title: `Search ${name}`,
          connectionId,
          database,
          params: kind === 'database' ? {} : { table: name },
        }),
    },
  ],
};
