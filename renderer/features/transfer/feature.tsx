import type { Icon } from '@renderer/base/icon';
import {
  type Command,
  type Feature,
  type ObjectAction,
  type ObjectKind,
  openTab,
  type Selection,
  type TabKind,
} from '@renderer/workspace/tabs';
import {
  IconArrowsDiff,
  IconCopy,
  IconDatabaseExport,
  IconDatabaseImport,
  IconFileExport,
  IconFileImport,
} from '@tabler/icons-react';
import { lazy } from 'react';

interface Door {
  kind: string;
  tabTitle: string;
  title: string;
  keywords: string;
  icon: Icon;
  on: ObjectKind[];
  component: TabKind['component'];
  launcher?: Command['launcher'];
}

const DOORS: Door[] = [
  {
    kind: 'import',
    tabTitle: 'Import',
    title: 'Import rows…',
    keywords: 'csv tsv json excel xlsx load',
    icon: IconFileImport,
    on: ['database', 'table'],
    component: lazy(() => import('./import-tab')),
    launcher: { order: 70, label: 'Import', description: 'Load CSV, JSON or Excel rows into a table.' },
  },
  {
    kind: 'export',
    tabTitle: 'Export',
    title: 'Export rows…',
    keywords: 'csv tsv json excel xlsx sql seeder',
    icon: IconFileExport,
    on: ['table', 'view'],
    component: lazy(() => import('./export-tab')),
  },
  {
    kind: 'dump',
    tabTitle: 'Dump',
    title: 'Dump to a file…',
    keywords: 'backup mysqldump sql',
    icon: IconDatabaseExport,
    on: ['database', 'table'],
    component: lazy(() => import('./dump-tab')),
  },
  {
    kind: 'restore',
    tabTitle: 'Restore',
    title: 'Restore a dump…',
    keywords: 'backup load sql',
    icon: IconDatabaseImport,
    on: ['connection', 'database'],
    component: lazy(() => import('./restore-tab')),
  },
  {
    kind: 'copy',
    tabTitle: 'Copy',
    title: 'Copy to another database…',
    keywords: 'transfer clone server tables',
    icon: IconCopy,
    on: ['database', 'table'],
    component: lazy(() => import('./copy-tab')),
  },
  {
    kind: 'compare-rows',
    tabTitle: 'Compare rows',
    title: 'Compare rows…',
    keywords: 'data diff sync',
    icon: IconArrowsDiff,
    on: ['database', 'table'],
    component: lazy(() => import('./compare-tab')),
  },
];

function open({ kind, tabTitle, on }: Door, { connectionId, database, object }: Selection): void {
  const isTable = object && (object.kind === 'table' || object.kind === 'view') && on.includes(object.kind);
  const table = isTable ? object.name : undefined;
  const title = table ? `${tabTitle}: ${table}` : tabTitle;
  openTab({ kind, title, connectionId, database: database || undefined, params: { table } });
}

export const feature: Feature = {
  tabs: Object.fromEntries(DOORS.map(({ kind, icon, component }) => [kind, { icon, component }])),
  commands: DOORS.map((door): Command => {
    const { kind, title, keywords, icon, launcher } = door;
    return {
      id: `transfer.${kind}`,
      title,
      keywords,
      icon,
      launcher,
      run: (selection: Selection) => open(door, selection),
    };
  }),
  objectActions: DOORS.map((door, index): ObjectAction => {
    const { title, icon, on } = door;
    return { title, icon, on, order: 300 + index * 10, run: (object) => open(door, { ...object, object }) };
  }),
};
