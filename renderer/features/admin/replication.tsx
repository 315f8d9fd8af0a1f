import { Badge, Group, Stack, Text } from '@mantine/core';
import { useRoute } from '@renderer/host';
import { type ReplicaChannel, replicationStatus } from '@shared/contract/admin';
import type { ReactNode } from 'react';
import classes from './admin.module.css';
import { Facts, formatSeconds, Loaded, type ViewProps } from './parts';

const INTERVAL_MS = 2000;

function Thread({ name, running }: { name: string; running: string }): ReactNode {
  return (
    <Badge color={running === 'Yes' ? 'green' : running === 'No' ? 'red' : 'yellow'}>
      {name}: {{ Yes: 'running', No: 'stopped' }[running] ?? running.toLowerCase()}
    </Badge>
  );
}

export function ChannelState({ channel }: { channel: ReplicaChannel }): ReactNode {
  const { name, source, receiving, applying, secondsBehind, error } = channel;
  return (
    <>
      <Group gap="sm" mt="xs">
        <Text>
          From {source}
          {name && ` (${name})`}
        </Text>
        <Thread name="Receiver" running={receiving} />
        <Thread name="Applier" running={applying} />
        <Text>{secondsBehind === null ? 'How far behind is not known' : `${formatSeconds(secondsBehind)} behind`}</Text>
      </Group>
      {error && (
        <Text c="red" size="xs" mt={4} style={{ whiteSpace: 'pre-wrap' }}>
          {error}
        </Text>
      )}
    </>
  );
}

function Card({ title, children }: { title: string; children: ReactNode }): ReactNode {
  return (
    <section className={classes.card} aria-label={title}>
      <Text fw={600}>{title}</Text>
      {children}
    </section>
  );
}

function Absent({ list, none }: { list: unknown[] | null; none: string }): ReactNode {
  return !list?.length && <Text c="dimmed">{list ? none : 'This account may not see that.'}</Text>;
}

export function ReplicationView({ connectionId, visible }: ViewProps): ReactNode {
  const query = useRoute(replicationStatus, { connectionId }, { refetchInterval: visible && INTERVAL_MS });
  return (
    <Loaded query={query}>
      {({ channels, replicas, facts }) => (
        <Stack className={classes.scroll} gap="sm" role="region" aria-label="Replication status" tabIndex={0}>
          <Card title="As a replica">
            <Absent list={channels} none="This server is not a replica." />
            {channels?.map((channel) => (
              <div key={channel.name}>
                <ChannelState channel={channel} />
                <Facts facts={channel.facts} />
              </div>
            ))}
          </Card>
          <Card title="As a source">
            <Facts facts={facts} />
          </Card>
          <Card title="Its replicas">
            <Absent list={replicas} none="No replica is connected." />
            {replicas?.map(({ id, host, port }) => (
              <Text key={id}>
                Server {id}, {host ? `at ${host}:${port}` : `on port ${port} of a host that it does not report`}
              </Text>
            ))}
          </Card>
        </Stack>
      )}
    </Loaded>
  );
}
