import { call, queryClient } from '@renderer/host';
import { runCommand } from '@renderer/workspace/commands';
import type { ExplorerObject, Feature, ObjectAction } from '@renderer/workspace/tabs';
import { SANDBOX_ID } from '@shared/contract/app';
import { type ConnectionSummary, connect, disconnect, listConnections } from '@shared/contract/connections';
import {
  IconCopy,
  IconFileExport,
  IconFileImport,
  IconPencil,
  IconPlayerStop,
  IconPlugConnected,
  IconPlugConnectedX,
  IconPlus,
  IconTrash,
} from '@tabler/icons-react';
import { lazy } from 'react';

const actions = (): Promise<typeof import('./actions')> => import('./actions');

function summaryOf({ connectionId }: ExplorerObject): ConnectionSummary | undefined {
  return queryClient
    .getQueryData<ConnectionSummary[]>([listConnections.name, {}])
    ?.find(({ id }) => id === connectionId);
}

const isSaved = (object: ExplorerObject): boolean => summaryOf(object)?.transient === false;

const connectionActions: Omit<ObjectAction, 'on'>[] = [
  {
    title: 'Connect',
    icon: IconPlugConnected,
    order: 0,
    when: (object) => summaryOf(object)?.state !== 'connected',
    run: ({ connectionId }) => call(connect, { connectionId }),
  },
  {
    title: 'Disconnect',
    icon: IconPlugConnectedX,
    order: 700,
    when: (object) => summaryOf(object)?.state !== 'disconnected',
    run: ({ connectionId }) => call(disconnect, { connectionId }),
  },
  {
    title: 'Stop sandbox',
    icon: IconPlayerStop,
    order: 705,
    when: ({ connectionId }) => connectionId === SANDBOX_ID,
    run: () => runCommand('sandbox.stop'),
  },
  {
    title: 'Edit connection…',
    icon: IconPencil,
    order: 710,
    when: isSaved,
    run: async ({ connectionId }) => (await actions()).editConnection(connectionId),
  },
  {
    title: 'Duplicate connection',
    icon: IconCopy,
    order: 720,
    when: isSaved,
    run: async ({ connectionId }) => (await actions()).duplicateConnection(connectionId),
  },
  {
    title: 'Delete connection…',
    icon: IconTrash,
    order: 900,
    danger: true,
    when: isSaved,
    run: async ({ connectionId, name }) => (await actions()).deleteConnection(connectionId, name),
  },
];

export const feature: Feature = {
  FirstConnection: lazy(() => import('./local-servers')),
  objectActions: connectionActions.map((action) => ({ ...action, on: ['connection'] })),
  commands: [
    {
      id: 'connections.add',
      title: 'Add connection…',
      keywords: 'new server ssh url',
      icon: IconPlus,
      run: async () => (await actions()).editConnection(),
    },
    {
      id: 'connections.import',
      title: 'Import connections…',
      keywords: 'my.cnf dbeaver workbench heidisql sequel ace',
      icon: IconFileImport,
      run: async () => (await actions()).importConnections(),
    },
    {
      id: 'connections.export',
      title: 'Export connections…',
      icon: IconFileExport,
      run: async () => (await actions()).exportConnections(),
    },
  ],
};
