import { Box, Button, NativeSelect, Text } from '@mantine/core';
import type { Task } from '@renderer/host';
import { useScratchServer } from '@renderer/panels/changes';
import { ErrorAlert, Toolbar } from '@renderer/ui/layout';
import { useConnections } from '@renderer/workspace/databases';
import { SANDBOX_ID } from '@shared/contract/app';
import type { RunProgress } from '@shared/contract/projects';
import type { ReactNode } from 'react';
import { ProgressBar } from './notices';

interface ScratchViewProps {
  task: Omit<Task<never, unknown, RunProgress>, 'run'>;
  startLabel: string;
  /** Absent while it cannot be started. */
  onStart?(): void;
  end?: ReactNode;
  children: ReactNode;
}

/** The frame of a view whose work is done on a scratch database. */
export function ScratchView({ task, startLabel, onStart, end, children }: ScratchViewProps): ReactNode {
  const [server, setServer] = useScratchServer();
  const servers = useConnections().filter(({ id, readOnly }) => id !== SANDBOX_ID && !readOnly);
  return (
    <>
      <Toolbar end={end}>
        <Button variant={task.result ? 'default' : 'filled'} disabled={!onStart || task.running} onClick={onStart}>
          {startLabel}
        </Button>
        <Text c="dimmed" size="xs" ml="xs">
          in a scratch database on
        </Text>
        <NativeSelect
          aria-label="Scratch server"
          w={150}
          data={[
            { value: SANDBOX_ID, label: 'The sandbox' },
            ...servers.map(({ id, name }) => ({ value: id, label: name })),
          ]}
          value={server ?? SANDBOX_ID}
          disabled={task.running}
          onChange={({ target }) => setServer(target.value === SANDBOX_ID ? '' : target.value)}
        />
      </Toolbar>
      {task.running && (
        <Box w="min(520px, 90%)" m="auto">
          <ProgressBar progress={task.progress} idle="Making a scratch database…" onStop={task.cancel} />
        </Box>
      )}
      <ErrorAlert m="sm" error={task.error} />
      {!task.running && !task.error && children}
    </>
  );
}
