import { refreshSchema, setPreference } from '@renderer/host';
import type { Feature, ObjectAction, ObjectKind } from '@renderer/workspace/tabs';
import { ScriptKind } from '@shared/contract/explorer';
import {
  IconClipboard,
  IconCode,
  IconCopy,
  IconCursorText,
  IconDatabasePlus,
  IconEraser,
  IconRefresh,
  IconSearch,
  IconTrash,
} from '@tabler/icons-react';
import { Explorer, FILTER_ID } from './explorer';

const OBJECTS: ObjectKind[] = ['table', 'view', 'trigger', 'procedure', 'function', 'event'];
const dialogs = (): Promise<typeof import('./object-dialogs')> => import('./object-dialogs');

function kindsWithScript(script: ScriptKind): ObjectKind[] {
  if (script === 'CREATE' || script === 'DROP') return OBJECTS;
  return script === 'SELECT' ? ['table', 'view'] : ['table'];
}

function focusFilter(): void {
  setPreference('explorerHidden', false);
  requestAnimationFrame(() => document.getElementById(FILTER_ID)?.focus());
}

const objectActions: ObjectAction[] = [
  {
    title: 'Create database…',
    icon: IconDatabasePlus,
    on: ['connection'],
    order: 150,
    run: async ({ connectionId }) => (await dialogs()).createDatabase(connectionId),
  },
  ...ScriptKind.options.map(
    (script): ObjectAction => ({
      title: script,
      submenu: 'Show script',
      icon: IconCode,
      on: kindsWithScript(script),
      order: 200,
      run: async (object) => (await dialogs()).showScript(object, script),
    }),
  ),
  {
    title: 'Copy name',
    icon: IconClipboard,
    on: ['database', ...OBJECTS],
    order: 210,
    run: ({ name }) => navigator.clipboard.writeText(name),
  },
  {
    title: 'Refresh',
    icon: IconRefresh,
    on: ['connection', 'database'],
    order: 490,
    run: ({ connectionId }) => refreshSchema(connectionId),
  },
  {
    title: 'Rename…',
    icon: IconCursorText,
    on: ['table'],
    order: 800,
    run: async (object) => (await dialogs()).renameTable(object),
  },
  {
    title: 'Duplicate…',
    icon: IconCopy,
    on: ['table'],
    order: 810,
    run: async (object) => (await dialogs()).duplicateTable(object),
  },
  {
    title: 'Truncate…',
    icon: IconEraser,
    on: ['table'],
    order: 900,
    danger: true,
    run: async (object) => (await dialogs()).truncateTable(object),
  },
  {
    title: 'Drop…',
    icon: IconTrash,
    on: ['database', ...OBJECTS],
    order: 910,
    danger: true,
    run: async (object) => (await dialogs()).dropObject(object),
  },
];

export const feature: Feature = {
  Sidebar: Explorer,
  objectActions,
  commands: [
    {
      id: 'explorer.filter',
      title: 'Find a table in the explorer',
      icon: IconSearch,
      shortcut: 'mod+P',
      run: focusFilter,
    },
    { id: 'explorer.refresh', title: 'Refresh the explorer', icon: IconRefresh, run: () => refreshSchema() },
    {
      id: 'explorer.createDatabase',
      title: 'Create database…',
      icon: IconDatabasePlus,
      needs: 'connection',
      run: async ({ connectionId }) => (await dialogs()).createDatabase(connectionId),
    },
  ],
};
