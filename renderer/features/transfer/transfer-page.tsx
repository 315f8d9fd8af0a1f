import { Alert, Button, Group, Progress, Stack, Text } from '@mantine/core';
import { attempt } from '@renderer/base/notify';
import type { Task } from '@renderer/host';
import { confirm } from '@renderer/ui/dialogs';
import { ErrorAlert } from '@renderer/ui/layout';
import { useTabCommands } from '@renderer/workspace/commands';
import { useConnection } from '@renderer/workspace/databases';
import { type Tab, useCloseGuard } from '@renderer/workspace/tabs';
import { toErrorInfo } from '@shared/base/error';
import { countOf } from '@shared/base/format';
import type { TransferProgress } from '@shared/contract/transfer';
import {
  IconAlertTriangle,
  IconCheck,
  IconInfoCircle,
  IconLock,
  IconPlayerPlay,
  IconPlayerStop,
} from '@tabler/icons-react';
import type { ReactNode } from 'react';
import classes from './transfer.module.css';

/** Messages name the command line's flags in brackets, which mean nothing here. */
function withoutFlags(text: string): string {
  return text.replace(/ \(-(?:-|e\))[^()]*\)?/g, '');
}

export function Failure({ error, children }: { error: unknown; children?: ReactNode }): ReactNode {
  if (!error) return null;
  const info = toErrorInfo(error);
  return <ErrorAlert error={{ ...info, hint: info.hint && withoutFlags(info.hint) }}>{children}</ErrorAlert>;
}

export function Notes({ notes }: { notes: readonly string[] }): ReactNode {
  if (notes.length === 0) return null;
  return (
    <Alert color="yellow" icon={<IconInfoCircle size={18} />} flex="none" role="note">
      {notes.map((note) => (
        <Text key={note}>{withoutFlags(note)}</Text>
      ))}
    </Alert>
  );
}

export function ProgressLine({ progress }: { progress: TransferProgress | undefined }): ReactNode {
  const fraction = progress?.fraction;
  return (
    <Stack gap={4} flex={1} miw={0}>
      <Text size="xs" truncate role="status">
        {progress ? `${progress.step}: ${countOf(progress.done, progress.unit)}` : 'Starting…'}
      </Text>
      <Progress aria-label="Progress" size="sm" value={(fraction ?? 1) * 100} animated={fraction === undefined} />
    </Stack>
  );
}

interface TransferPageProps<Result> {
  tab: Tab;
  task: Omit<Task<never, Result, TransferProgress>, 'run'>;
  /** The connection that it changes, if any. */
  writesTo?: string;
  /** The button's label: a verb. */
  verb: string;
  /** What must be done before it can start. */
  missing: string | false | undefined;
  start(): unknown;
  summary(result: Result): ReactNode;
  settings: ReactNode;
  /** Above the content, below the outcome. */
  messages?: ReactNode;
  children: ReactNode;
}

/** The frame that every transfer shares: settings and the button on the left, outcome and preview on the right. */
export function TransferPage<Result extends { notes: string[] }>(props: TransferPageProps<Result>): ReactNode {
  const { tab, task, verb, start } = props;
  const target = useConnection(props.writesTo);
  const missing = target?.readOnly ? 'Choose another connection.' : props.missing;
  const { running, result } = task;
  useTabCommands(tab, [
    {
      id: 'transfer.start',
      title: `Start: ${verb}`,
      icon: IconPlayerPlay,
      shortcut: 'mod+Enter',
      disabled: running || Boolean(missing),
      run: start,
    },
    { id: 'transfer.cancel', title: `Cancel: ${verb}`, icon: IconPlayerStop, disabled: !running, run: task.cancel },
  ]);
  useCloseGuard(
    tab,
    () =>
      !running ||
      confirm({
        title: `${tab.title} is still running`,
        message: 'Closing the tab cancels it.',
        confirmLabel: 'Cancel it and close',
        danger: true,
      }),
  );
  return (
    <div className={classes.page}>
      <div className={classes.side}>
        <fieldset className={classes.settings} disabled={running} aria-label="Settings">
          {props.settings}
        </fieldset>
        <Group className={classes.actions} wrap="nowrap" justify="space-between" gap="sm">
          {running ? (
            <ProgressLine progress={task.progress} />
          ) : (
            <Text size="xs" c="dimmed">
              {missing}
            </Text>
          )}
          <Button
            flex="none"
            variant={running ? 'default' : 'filled'}
            disabled={!running && Boolean(missing)}
            onClick={running ? task.cancel : () => attempt(start)}
          >
            {running ? 'Cancel' : verb}
          </Button>
        </Group>
      </div>
      <div className={classes.main}>
        <div className={classes.messages}>
          {target?.readOnly ? (
            <Alert color="gray" icon={<IconLock size={18} />} role="note" flex="none">
              {target.name} is a read-only connection, so nothing can be written to it.
            </Alert>
          ) : (
            target?.production &&
            target.id !== tab.connectionId && (
              // The window takes its colour from the tab's own connection, which here is only the source.
              <Alert color="red" icon={<IconAlertTriangle size={18} />} role="note" flex="none">
                The target, {target.name}, is a production server.
              </Alert>
            )
          )}
          <Failure error={task.error} />
          {task.cancelled && (
            <Alert color="gray" role="status" flex="none">
              Cancelled. No table or file was changed.
            </Alert>
          )}
          {result && (
            <Alert color="green" icon={<IconCheck size={18} />} role="status" flex="none">
              {props.summary(result)}
            </Alert>
          )}
          <Notes notes={result?.notes ?? []} />
          {props.messages}
        </div>
        {props.children}
      </div>
    </div>
  );
}
