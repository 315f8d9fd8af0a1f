import { type Feature, openTab, type Selection } from '@renderer/workspace/tabs';
import type { DatabaseRef, SchemaSource } from '@shared/contract/catalog';
import { IconFileExport, IconFilePlus, IconGitCompare } from '@tabler/icons-react';
import { lazy } from 'react';

function databaseOf({ connectionId, database }: Selection): DatabaseRef | undefined {
  return connectionId && database ? { connectionId, database } : undefined;
}

function sourceOf(selection: Selection): SchemaSource | undefined {
  const database = databaseOf(selection);
  return database && { kind: 'database', ...database };
}

function compare(selection: Selection): void {
  openTab({ kind: 'compare', title: 'Compare', params: { from: sourceOf(selection) } });
}

function reverse(selection: Selection): void {
  openTab({ kind: 'compare', title: 'Compare', params: { from: { kind: 'nothing' }, to: sourceOf(selection) } });
}

async function make(selection: Selection): Promise<void> {
  await (await import('@renderer/panels/changes/forms/dialogs')).openMakeMigrationDialog({
    target: databaseOf(selection),
  });
}

export const feature: Feature = {
  tabs: {
    compare: {
      icon: IconGitCompare,
      component: lazy(async () => ({ default: (await import('./compare-tab')).CompareTab })),
    },
  },
  commands: [
    {
      id: 'migrations.compare',
      title: 'Compare schemas',
      keywords: 'diff generate migration sync',
      icon: IconGitCompare,
      launcher: {
        order: 30,
        label: 'Compare',
        description: 'Turn the difference between two schemas into a migration.',
      },
      run: compare,
    },
    {
      id: 'migrations.reverse',
      title: 'Reverse a database into migrations',
      keywords: 'export generate',
      icon: IconFileExport,
      needs: 'database',
      run: reverse,
    },
    {
      id: 'migrations.make',
      title: 'New migration from a name…',
      keywords: 'make create skeleton sessions refinery',
      icon: IconFilePlus,
      run: make,
    },
  ],
  objectActions: [
    { title: 'Compare with…', icon: IconGitCompare, on: ['database'], order: 400, run: compare },
    { title: 'Reverse into migrations', icon: IconFileExport, on: ['database'], order: 401, run: reverse },
  ],
};
