import { pickFileSource, sampleSource, sourceName, type TabSource, tabOn } from '@renderer/workspace/databases';
import { type Feature, openTab } from '@renderer/workspace/tabs';
import type { DatabaseRef } from '@shared/contract/catalog';
import { IconSitemap } from '@tabler/icons-react';
import { lazy } from 'react';

function draw(source: TabSource | undefined, focus?: string): void {
  if (source) openTab({ kind: 'diagram', title: sourceName(source), ...tabOn(source, { focus }, 'diagram') });
}

function drawDatabase({ connectionId, database }: DatabaseRef, focus?: string): void {
  draw({ kind: 'database', connectionId, database }, focus);
}

const keywords = 'ER relationships data dictionary documentation';

export const feature: Feature = {
  tabs: { diagram: { icon: IconSitemap, component: lazy(() => import('./diagram-tab')) } },
  commands: [
    {
      id: 'diagram.open',
      title: 'Diagram of the database',
      keywords,
      icon: IconSitemap,
      needs: 'database',
      launcher: { order: 50, label: 'Diagram', description: 'See how tables relate, and export a data dictionary.' },
      run: (selection) => drawDatabase(selection),
    },
    {
      id: 'diagram.openFile',
      title: 'Diagram of a .sql file…',
      keywords,
      icon: IconSitemap,
      run: async () => draw(await pickFileSource()),
    },
    {
      id: 'diagram.sample',
      title: 'Diagram of the sample',
      icon: IconSitemap,
      run: async () => draw(await sampleSource()),
    },
  ],
  objectActions: [
    { title: 'Diagram', icon: IconSitemap, on: ['database'], order: 20, run: (object) => drawDatabase(object) },
    {
      title: 'Show in diagram',
      icon: IconSitemap,
      on: ['table'],
      order: 20,
      run: (table) => drawDatabase(table, table.name),
    },
  ],
};
