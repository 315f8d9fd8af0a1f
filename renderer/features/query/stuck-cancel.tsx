import { Alert, Button, Group, Text } from '@mantine/core';
import { attempt } from '@renderer/base/notify';
import { call } from '@renderer/host';
import { disconnect } from '@shared/contract/connections';
import { type ReactNode, useEffect, useState } from 'react';

/** A cancel over a working connection is done well before this. */
const USUAL_MS = 2000;

/** Mount it while a cancel is under way. It offers a way out once the server is slow to answer. */
export function StuckCancel({
  connectionId,
  onAbandon,
}: {
  connectionId?: string;
  onAbandon(): Promise<void>;
}): ReactNode {
  const [late, setLate] = useState(false);
  useEffect(() => {
    const timer = setTimeout(() => setLate(true), USUAL_MS);
    return () => clearTimeout(timer);
  }, []);
  if (!late) return null;
  return (
    <Alert color="yellow" radius={0} flex="none">
      <Group wrap="nowrap">
        <Text flex={1}>
          The server has not answered the cancel: it may be rolling back, or the network may be frozen. Dropping this
          tab's connection loses its variables, temporary tables and open transaction. Disconnecting does that for every
          tab, and closes the tunnel.
        </Text>
        <Button variant="default" flex="none" onClick={() => attempt(onAbandon)}>
          Drop the connection
        </Button>
        {connectionId && (
          <Button
            variant="default"
            flex="none"
            onClick={() => attempt(() => Promise.all([onAbandon(), call(disconnect, { connectionId })]))}
          >
            Disconnect
          </Button>
        )}
      </Group>
    </Alert>
  );
}
