import { Badge, Button, Group, Table, Text, Title } from '@mantine/core';
import { attempt } from '@renderer/base/notify';
import { call, invalidate, useRoute, useTask } from '@renderer/host';
import { confirm } from '@renderer/ui/dialogs';
import { ErrorAlert } from '@renderer/ui/layout';
import { useConnection } from '@renderer/workspace/databases';
import type { Backup } from '@shared/backups/backup';
import { type BackupJob, isOfJob, type JobRun, SCHEDULER_LABELS } from '@shared/backups/job';
import { describeSchedule, dueAround, formatMoment } from '@shared/backups/schedule';
import { countOf, formatDuration } from '@shared/base/format';
import { deleteBackupJob, type JobStatus, listBackups, runBackupJob } from '@shared/contract/backups';
import { type ReactNode, useEffect } from 'react';
import { BackupTable } from './backup-table';
import { openJobDialog } from './job-dialog';

const STATE_COLOURS = { running: 'indigo', done: 'green', failed: 'red', cancelled: 'gray' };

function describeTiming({ schedule, installed, secretsInFile }: BackupJob): string {
  if (!schedule || !installed) return 'It runs only when you start it.';
  const next = formatMoment(dueAround(schedule, Date.now()).next);
  const secrets = secretsInFile ? ' Its passwords are kept in a file.' : '';
  return `${describeSchedule(schedule)}, through ${SCHEDULER_LABELS[installed.scheduler]}; next at ${next}.${secrets}`;
}

function verdictOf({ verified }: Backup): string {
  return verified === undefined ? 'Not asked for' : verified ? 'Passed' : 'Not passed';
}

function confirmDeleting({ id, name, dir }: BackupJob): Promise<boolean> {
  return confirm({
    title: `Delete the job ${name}?`,
    message: `Its schedule ends. The backups in ${dir} stay.`,
    confirmLabel: 'Delete',
    danger: true,
    run: () => call(deleteBackupJob, { id }),
  });
}

function Runs({ runs }: { runs: JobRun[] }): ReactNode {
  return (
    <Table aria-label="Runs" verticalSpacing={3}>
      <Table.Tbody>
        {runs.map(({ id, startedAt, endedAt, scheduled, state, made, failures }) => (
          <Table.Tr key={id}>
            <Table.Td w={150}>
              <time>{formatMoment(startedAt)}</time>
              <Text size="xs" c="dimmed">
                {scheduled ? 'Scheduled' : 'By hand'}
                {endedAt && `, ${formatDuration(endedAt - startedAt)}`}
              </Text>
            </Table.Td>
            <Table.Td w={100}>
              <Badge variant="dot" color={STATE_COLOURS[state]}>
                {state}
              </Badge>
            </Table.Td>
            <Table.Td>
              {[...failures.map(({ message }) => message), ...made].map((line) => (
                <Text key={line}>{line}</Text>
              ))}
            </Table.Td>
          </Table.Tr>
        ))}
      </Table.Tbody>
    </Table>
  );
}

export function JobView({ status, onBusy }: { status: JobStatus; onBusy(id: string, busy: boolean): void }): ReactNode {
  const { job, runs, trouble } = status;
  const connection = useConnection(job.connectionId);
  const task = useTask(runBackupJob);
  const files = useRoute(listBackups, { dir: job.dir });
  const lastEnd = runs[0]?.endedAt;
  useEffect(() => void (lastEnd && invalidate(listBackups)), [lastEnd]);
  useEffect(() => onBusy(job.id, task.running), [onBusy, job.id, task.running]);
  const backups = files.data?.filter(({ series }) => isOfJob(series, job)) ?? [];
  const { progress } = task;

  return (
    <>
      <Group gap="xs" wrap="nowrap">
        <Title order={2} size="h5" flex={1}>
          {job.name}
        </Title>
        {task.running && (
          <Text size="xs" role="status">
            {progress ? `${progress.step}: ${countOf(progress.done, progress.unit)}` : 'Starting…'}
          </Text>
        )}
        <Button
          variant={task.running ? 'default' : 'filled'}
          onClick={task.running ? task.cancel : () => task.run({ id: job.id })}
        >
          {task.running ? 'Cancel' : 'Back up now'}
        </Button>
        <Button variant="default" onClick={() => openJobDialog({ job })}>
          Edit…
        </Button>
        <Button variant="default" disabled={task.running} onClick={() => attempt(() => confirmDeleting(job))}>
          Delete…
        </Button>
      </Group>
      <Text>
        {job.databases.join(', ')} on {connection?.name ?? 'a connection that is gone'}, into {job.dir}, keeping{' '}
        {job.keep === null ? 'all' : `the last ${job.keep}`}. {describeTiming(job)}
      </Text>
      <ErrorAlert error={task.error ?? trouble ?? files.error} />
      <Title order={3} size="h6">
        Backups
      </Title>
      {backups.length > 0 ? (
        <BackupTable label="Backups" backups={backups} detail={['Verification', verdictOf]} />
      ) : (
        <Text c="dimmed">This job has none in its folder. Back up now to make the first.</Text>
      )}
      {runs.length > 0 && (
        <>
          <Title order={3} size="h6">
            Runs
          </Title>
          <Runs runs={runs} />
        </>
      )}
    </>
  );
}
