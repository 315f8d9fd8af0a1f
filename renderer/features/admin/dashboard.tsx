import { Group, SimpleGrid, Stack, Text } from '@mantine/core';
import { useRoute } from '@renderer/host';
import { formatBytes, formatCount } from '@shared/base/format';
import { type ServerSample, sampleServer } from '@shared/contract/admin';
import { type ReactNode, useState } from 'react';
import classes from './admin.module.css';
import { Chart } from './chart';
import { formatSeconds, Loaded, type ViewProps } from './parts';
import { ChannelState } from './replication';

const INTERVAL_MS = 2000;
const HISTORY_MS = 5 * 60_000;

const compact = new Intl.NumberFormat('en', { notation: 'compact', maximumFractionDigits: 1 }).format;

function percent(part = 0, whole = 0): string {
  return whole > 0 ? `${Number(((part / whole) * 100).toFixed(1))}%` : '–';
}

export function Dashboard({ connectionId, visible }: ViewProps): ReactNode {
  const [history, setHistory] = useState<ServerSample[]>([]);
  // Rates need two samples, so the second comes early.
  const query = useRoute(
    sampleServer,
    { connectionId },
    { refetchInterval: visible && (history.length < 2 ? 500 : INTERVAL_MS) },
  );
  const latest = query.data;
  if (latest && latest.at !== history.at(-1)?.at) {
    // Counters start again when the server does.
    const comparable = ({ at, status }: ServerSample): boolean =>
      latest.at - at < HISTORY_MS && (status.Uptime ?? 0) <= (latest.status.Uptime ?? 0);
    setHistory([...history.filter(comparable), latest]);
  }
  return (
    <Loaded query={query}>
      {(sample) => (
        // biome-ignore lint/a11y/noNoninteractiveTabindex: a pane that scrolls must be reachable by keyboard
        <section className={classes.scroll} aria-label="Server load" tabIndex={0}>
          <Stack gap="sm">
            <Figures sample={sample} />
            <Charts history={history} />
            <Replication sample={sample} />
          </Stack>
        </section>
      )}
    </Loaded>
  );
}

function Figures({ sample: { status, maxConnections } }: { sample: ServerSample }): ReactNode {
  const { Innodb_buffer_pool_pages_total: pages = 0, Innodb_buffer_pool_pages_free: free = 0 } = status;
  const { Innodb_buffer_pool_read_requests: requests = 0, Innodb_buffer_pool_reads: misses = 0 } = status;
  const figures = [
    ['Uptime', formatSeconds(status.Uptime ?? 0)],
    ['Connections', `${formatCount(status.Threads_connected ?? 0)} of ${formatCount(maxConnections)}`],
    ['Slow queries', formatCount(status.Slow_queries ?? 0)],
    ['Buffer pool used', `${percent(pages - free, pages)} of ${formatBytes(pages * (status.Innodb_page_size ?? 0))}`],
    ['Read from memory', percent(Math.max(requests - misses, 0), requests)],
  ];
  return (
    <SimpleGrid cols={figures.length} spacing="sm">
      {figures.map(([name, value]) => (
        <div key={name} className={classes.card}>
          <Text size="xs" c="dimmed">
            {name}
          </Text>
          <Text size="lg" fw={600}>
            {value}
          </Text>
        </div>
      ))}
    </SimpleGrid>
  );
}

function Charts({ history }: { history: ServerSample[] }): ReactNode {
  const later = history.slice(1);
  const times = history.map(({ at }) => at);
  const total = ({ status }: ServerSample, names: string[]): number =>
    names.reduce((sum, name) => sum + (status[name] ?? 0), 0);
  const level = (name: string): number[] => history.map((sample) => total(sample, [name]));
  const rate = (...names: string[]): number[] => {
    const rates = later.map((sample, index) => {
      const before = history[index] as ServerSample;
      return Math.max(total(sample, names) - total(before, names), 0) / ((sample.at - before.at) / 1000);
    });
    // The first rate holds from the start of its interval.
    return [...rates.slice(0, 1), ...rates];
  };
  const writes = ['insert', 'insert_select', 'update', 'update_multi', 'delete', 'delete_multi', 'replace', 'load'].map(
    (name) => `Com_${name}`,
  );
  const chart = (
    title: string,
    lines: Record<string, number[]>,
    format: (value: number) => string = compact,
  ): ReactNode => (
    <Chart
      title={title}
      times={times}
      format={format}
      series={Object.entries(lines).map(([name, values]) => ({ name, values }))}
    />
  );
  return (
    <SimpleGrid cols={2} spacing="sm">
      {chart('Queries a second', { All: rate('Questions'), Reads: rate('Com_select'), Writes: rate(...writes) })}
      {chart('Connections', { Open: level('Threads_connected'), Running: level('Threads_running') })}
      {chart('Buffer pool, pages a second', {
        Read: rate('Innodb_buffer_pool_read_requests'),
        'From disk': rate('Innodb_buffer_pool_reads'),
      })}
      {chart('Network, bytes a second', { Sent: rate('Bytes_sent'), Received: rate('Bytes_received') })}
    </SimpleGrid>
  );
}

function Replication({ sample: { channels, binaryLog, readOnly, status } }: { sample: ServerSample }): ReactNode {
  const facts = [
    channels?.length === 0 && 'This server is not a replica.',
    `The binary log is ${binaryLog ? 'on' : 'off'}.`,
    status.Slaves_connected ? `Replicas connected: ${status.Slaves_connected}.` : '',
    readOnly && 'The server is read-only.',
  ];
  return (
    <section className={classes.card} aria-label="Replication">
      <Group gap="sm">
        <Text fw={600}>Replication</Text>
        <Text c="dimmed">{facts.filter(Boolean).join(' ')}</Text>
      </Group>
      {channels?.map((channel) => (
        <ChannelState key={channel.name} channel={channel} />
      ))}
    </section>
  );
}
