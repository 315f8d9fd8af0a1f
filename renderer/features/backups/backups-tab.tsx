import { Button, NavLink } from '@mantine/core';
import { attempt } from '@renderer/base/notify';
import { confirm } from '@renderer/ui/dialogs';
import { EmptyState, ErrorAlert, Loading, Toolbar } from '@renderer/ui/layout';
import { type TabProps, useCloseGuard, useSelection } from '@renderer/workspace/tabs';
import { describeSchedule } from '@shared/backups/schedule';
import { countOf } from '@shared/base/format';
import { IconAlertTriangle, IconArchive, IconLifebuoy, IconPlus } from '@tabler/icons-react';
import { type ReactNode, useCallback, useRef } from 'react';
import classes from './backups.module.css';
import { openJobDialog } from './job-dialog';
import { JobView } from './job-view';
import { showBackups, useOverview } from './overview';
import { SafetyCopies } from './safety-copies';

const REFRESH_MS = 5000;
const SAFETY = 'safety';

export default function BackupsTab({ tab, active }: TabProps): ReactNode {
  const { jobs, safetyCopies, error, loading } = useOverview(active && REFRESH_MS);
  const { connectionId, database } = useSelection();
  const wanted = tab.params.shown;
  const shown = wanted === SAFETY ? SAFETY : (jobs.find(({ job }) => job.id === wanted) ?? jobs[0])?.job.id;
  const busy = useRef(new Set<string>());
  const onBusy = useCallback((id: string, isBusy: boolean) => void busy.current[isBusy ? 'add' : 'delete'](id), []);
  useCloseGuard(
    tab,
    () =>
      busy.current.size === 0 ||
      confirm({
        title: 'A backup is still running',
        message: 'Closing the tab cancels it.',
        confirmLabel: 'Cancel it and close',
        danger: true,
      }),
  );
  async function addJob(): Promise<void> {
    const job = await openJobDialog({ connectionId, database });
    if (job) showBackups(job.id);
  }

  if (loading) return <Loading />;
  return (
    <>
      <Toolbar>
        <Button variant="default" leftSection={<IconPlus size={14} />} onClick={() => attempt(addJob)}>
          New job…
        </Button>
      </Toolbar>
      <ErrorAlert error={error} m="xs" />
      <div className={classes.page}>
        <nav className={classes.side} aria-label="Backup jobs">
          {jobs.map(({ job, trouble }) => (
            <NavLink
              key={job.id}
              component="button"
              label={job.name}
              description={
                trouble ? { failed: 'Failed', overdue: 'Overdue' }[trouble.kind] : describeSchedule(job.schedule)
              }
              leftSection={
                trouble ? <IconAlertTriangle size={16} color="var(--mantine-color-red-6)" /> : <IconArchive size={16} />
              }
              active={job.id === shown}
              onClick={() => showBackups(job.id)}
            />
          ))}
          <NavLink
            component="button"
            label="Safety copies"
            description={countOf(safetyCopies.length, 'copy', 'copies')}
            leftSection={<IconLifebuoy size={16} />}
            active={shown === SAFETY}
            onClick={() => showBackups(SAFETY)}
          />
        </nav>
        {/* All stay mounted, so that looking at another job does not cancel one that is running. */}
        {jobs.map((status) => (
          <div
            key={status.job.id}
            className={classes.main}
            style={status.job.id === shown ? undefined : { display: 'none' }}
          >
            <JobView status={status} onBusy={onBusy} />
          </div>
        ))}
        {shown === SAFETY && (
          <div className={classes.main}>
            <SafetyCopies copies={safetyCopies} />
          </div>
        )}
        {shown === undefined && (
          <EmptyState icon={IconArchive} title="No backup jobs">
            A job dumps one or several databases into a folder, by hand or on a schedule that runs while Tablesmith is
            closed. Choose New job to make one.
          </EmptyState>
        )}
      </div>
    </>
  );
}
