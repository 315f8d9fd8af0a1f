import { Button, Stack, Text } from '@mantine/core';
import { attempt } from '@renderer/base/notify';
import { useRoute } from '@renderer/host';
import { findLocalServers, type LocalServer } from '@shared/contract/programs';
import type { ReactNode } from 'react';

async function add(server: LocalServer): Promise<void> {
  await (await import('./actions')).editConnection(undefined, { ...server, user: 'root' });
}

export default function LocalServers(): ReactNode {
  const { data: servers = [] } = useRoute(findLocalServers, {});
  if (servers.length === 0) return null;
  return (
    <Stack
      component="section"
      aria-label="Running on this machine"
      gap={6}
      p="sm"
      mah="50%"
      style={{ overflowY: 'auto' }}
    >
      <Text size="xs" c="dimmed">
        Running on this machine
      </Text>
      {servers.map((server) => (
        <Button
          key={server.port ?? server.socketPath}
          variant="default"
          flex="none"
          title={server.socketPath}
          onClick={() => attempt(() => add(server))}
        >
          {server.name} on {server.port ? `port ${server.port}` : 'a socket'}
        </Button>
      ))}
    </Stack>
  );
}
