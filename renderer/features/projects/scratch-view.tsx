import { Box, Button, Text } from '@mantine/core';
import type { Task } from '@renderer/host';
import { ScratchServerSelect } from '@renderer/panels/changes';
import { ErrorAlert, Toolbar } from '@renderer/ui/layout';
import type { RunProgress } from '@shared/contract/projects';
import type { ReactNode } from 'react';
import { ProgressBar } from './notices';

interface ScratchViewProps {
  task: Omit<Task<never, unknown, RunProgress>, 'run'>;
  startLabel: string;
  /** Absent while it cannot be started. */
  onStart?(): void;
  /** What else there is to choose before starting. */
  options?: ReactNode;
  end?: ReactNode;
  children: ReactNode;
}

/** The frame of a view whose work is done on a scratch database. */
export function ScratchView({ task, startLabel, onStart, options, end, children }: ScratchViewProps): ReactNode {
  return (
    <>
      <Toolbar end={end}>
        <Button variant={task.result ? 'default' : 'filled'} disabled={!onStart || task.running} onClick={onStart}>
          {startLabel}
        </Button>
        {options}
        <Text c="dimmed" size="xs" ml="xs">
          Scratch server
        </Text>
        <ScratchServerSelect aria-label="Scratch server" w={150} disabled={task.running} />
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
