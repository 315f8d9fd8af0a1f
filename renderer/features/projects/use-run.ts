import { notify } from '@renderer/base/notify';
import { type Task, useTask } from '@renderer/host';
import { reloadLinks } from '@renderer/panels/changes';
import { confirm } from '@renderer/ui/dialogs';
import { type Tab, useCloseGuard } from '@renderer/workspace/tabs';
import { countOf } from '@shared/base/format';
import type { DatabaseRef } from '@shared/contract/catalog';
import { type ProjectStatus, type RunProgress, type RunReport, runMigrations } from '@shared/contract/projects';
import type { RunCommand } from '@shared/projects/model';
import { useEffect, useEffectEvent, useState } from 'react';
import type { OpenProject } from './project-context';
import type { Agreement } from './run-dialog';
import { isSameDatabase } from './settings-dialog';

export interface Runner extends Omit<Task<never, RunReport, RunProgress>, 'run'> {
  /** The steps of the run under way that are finished, as `direction id`. */
  finished: string[];
  run(command: RunCommand, agreed: Agreement): Promise<void>;
}

function announce({ steps }: RunReport, { action }: RunCommand): void {
  const done = steps.filter(({ outcome }) => outcome === 'done');
  if (done.length === 0 || steps.some(({ failure }) => failure)) return;
  const seeder = done.find((step) => step.seeder);
  if (seeder) return void notify(`${done.length > 1 ? 'Migrated, and ran' : 'Ran'} the seeder ${seeder.name}.`);
  const last = done.filter(({ direction }) => direction === done.at(-1)?.direction);
  const verb = action === 'record' ? 'Marked' : last[0]?.direction === 'up' ? 'Ran' : 'Rolled back';
  notify(`${verb} ${countOf(last.length, 'migration')}${action === 'record' ? ' as applied' : ''}.`);
}

/** Runs commands for a project's tab, by hand or, where the user has asked for it, as files appear. */
export function useRun(
  tab: Tab,
  project: OpenProject,
  target: DatabaseRef | undefined,
  status: ProjectStatus | undefined,
  changes: number,
): Runner {
  const task = useTask(runMigrations);
  const [steps, setSteps] = useState<string[]>([]);
  useCloseGuard(
    tab,
    () =>
      !task.running ||
      confirm({
        title: 'Stop the migration?',
        message: 'Closing the tab stops the statement that is running. Those before it stay in effect.',
        confirmLabel: 'Stop and close',
        danger: true,
      }),
  );

  async function perform(command: RunCommand, agreed?: Agreement): Promise<void> {
    if (!target) return;
    setSteps(agreed?.expected ?? []);
    const outcome = await task.run({ dir: project.dir, target, command, ...agreed, mode: agreed ? 'run' : 'auto' });
    void reloadLinks();
    if (outcome.ok) announce(outcome.value, command);
  }

  // Only opening the tab and a change on disk set it off. A rollback must not be undone by it at once.
  const ready = status !== undefined && isSameDatabase(project.settings.autoMigrate, target);
  const migrateUnasked = useEffectEvent(() => {
    if (!task.running && !status?.unfinished) void perform({ action: 'up' });
  });
  useEffect(() => {
    if (ready && changes >= 0) migrateUnasked();
  }, [ready, changes]);

  return { ...task, finished: task.running ? steps.slice(0, task.progress?.done ?? 0) : [], run: perform };
}
