import { Button } from '@mantine/core';
import { attempt, notify } from '@renderer/base/notify';
import { call, refreshSchema, useRoute } from '@renderer/host';
import { EmptyState } from '@renderer/ui/layout';
import { SAMPLE_DATABASE, SANDBOX_ID, startSandbox, stopSandbox } from '@shared/contract/app';
import { listConnections } from '@shared/contract/connections';
import { IconPlayerPlay } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import { create } from 'zustand';
import { select, useWorkspace } from '../tabs';
import { useConnections } from './connections';

const useSandbox = create(() => ({ starting: false }));

export async function startSampleSandbox(): Promise<void> {
  useSandbox.setState({ starting: true });
  try {
    await call(startSandbox, {});
    refreshSchema(SANDBOX_ID);
    select({ connectionId: SANDBOX_ID, database: SAMPLE_DATABASE });
  } finally {
    useSandbox.setState({ starting: false });
  }
}

export async function stopSampleSandbox(): Promise<void> {
  await call(stopSandbox, {});
  if (useWorkspace.getState().selection.connectionId === SANDBOX_ID) select({});
  notify('The sandbox is stopped. Its data is kept.');
}

/** Tabs outlive the sandbox, which stops with the app. */
export function useWaitsForSandbox(connectionId: string | undefined): boolean {
  const { data } = useRoute(listConnections, connectionId === SANDBOX_ID ? {} : null);
  return data?.every(({ id }) => id !== SANDBOX_ID) ?? false;
}

/** Shown while the sandbox is not running. */
export function SandboxButton({ size, onStarted }: { size?: string; onStarted?(): void }): ReactNode {
  const starting = useSandbox((sandbox) => sandbox.starting);
  if (useConnections().some(({ id }) => id === SANDBOX_ID)) return null;
  return (
    <Button
      size={size ?? 'xs'}
      variant="default"
      loading={starting}
      leftSection={<IconPlayerPlay size={15} />}
      onClick={() => attempt(() => startSampleSandbox().then(onStarted))}
    >
      Start sandbox
    </Button>
  );
}

export function SandboxStopped(): ReactNode {
  return (
    <EmptyState title="Start the sandbox to go on" actions={<SandboxButton size="sm" />}>
      Your work in this tab is kept.
    </EmptyState>
  );
}
