import { Badge, Button } from '@mantine/core';
import { attempt } from '@renderer/base/notify';
import type { Task } from '@renderer/host';
import { openSaveMigrationDialog } from '@renderer/panels/changes';
import { SideBySide } from '@renderer/ui/code';
import { EmptyState, Split } from '@renderer/ui/layout';
import { useTabCommands } from '@renderer/workspace/commands';
import { openTab } from '@renderer/workspace/tabs';
import type { Drift, RunProgress } from '@shared/contract/projects';
import { renameDoubts } from '@shared/projects/likely-renames';
import { differingObjects } from '@shared/projects/mismatches';
import { IconCircleCheck, IconGitCompare } from '@tabler/icons-react';
import { type ReactNode, useMemo, useState } from 'react';
import { ChoiceList } from './choice-list';
import type { ProjectContext } from './project-context';
import classes from './projects.module.css';
import { Remarks } from './remarks';
import { ScratchView } from './scratch-view';

interface DriftViewProps {
  context: ProjectContext;
  task: Omit<Task<never, Drift, RunProgress>, 'run'>;
  onStart(): void;
}

export function DriftView({ context: { tab, project, target }, task, onStart }: DriftViewProps): ReactNode {
  const { result } = task;
  const objects = useMemo(() => (result ? differingObjects(result.plan.before, result.plan.after) : []), [result]);
  const doubts = useMemo(() => (result ? renameDoubts(result.plan) : []), [result]);
  const [selected, select] = useState('0');
  const current = objects[Number(selected)] ?? objects[0];

  async function save(): Promise<void> {
    if (
      result &&
      (await openSaveMigrationDialog({
        plan: result.plan,
        target,
        applied: true,
        assumeRenames: true,
        dir: project.dir,
      }))
    )
      onStart();
  }
  function choose(): void {
    if (!result || !target) return;
    const params = {
      from: { kind: 'draft', schema: result.plan.before },
      to: { kind: 'database', ...target },
      dir: project.dir,
      givenName: 'Migrations',
    };
    openTab({ kind: 'compare', title: `Drift of ${project.name}`, params });
  }
  useTabCommands(tab, [
    {
      id: 'project.saveDrift',
      title: 'Save the drift as a migration…',
      shortcut: 'mod+S',
      disabled: !current,
      run: save,
    },
    { id: 'project.chooseDrift', title: 'Choose among the drifted changes', disabled: !current, run: choose },
  ]);

  const choices = objects.map(({ object, summaries, expected, actual }, index) => ({
    key: String(index),
    title: object.name,
    detail: summaries.join('; '),
    end: (
      <Badge flex="none" color={expected === undefined ? 'green' : actual === undefined ? 'red' : 'yellow'}>
        {expected === undefined ? 'Only in database' : actual === undefined ? 'Not in database' : 'Differs'}
      </Badge>
    ),
  }));
  const end = current && (
    <>
      <Button variant="default" onClick={choose}>
        Choose changes
      </Button>
      <Button onClick={() => attempt(save)}>Save as migration…</Button>
    </>
  );
  return (
    <ScratchView task={task} startLabel={result ? 'Check again' : 'Find drift'} onStart={target && onStart} end={end}>
      <div className={classes.notices}>
        <Remarks lines={result?.warnings ?? []} />
        <Remarks
          quiet
          lines={doubts.length > 0 ? [...doubts, 'Saving writes these as renames, unless you untick them.'] : []}
        />
      </div>
      {!result && (
        <EmptyState icon={IconGitCompare} title="Has the database been changed by hand?">
          {target ? '' : 'Choose a database first. '}Find drift builds the applied migrations from nothing and compares
          the result with the database, which it only reads.
        </EmptyState>
      )}
      {result && !current && (
        <EmptyState icon={IconCircleCheck} title="No drift">
          {target?.database} is exactly what its applied migrations build.
        </EmptyState>
      )}
      {current && (
        <Split
          name="projectDrift"
          firstSize={300}
          first={
            <ChoiceList
              label="Drifted objects"
              choices={choices}
              selected={String(objects.indexOf(current))}
              onSelect={select}
            />
          }
          second={
            <SideBySide
              before={current.expected}
              after={current.actual}
              beforeLabel="As the migrations build it"
              afterLabel={`In ${target?.database}`}
            />
          }
        />
      )}
    </ScratchView>
  );
}
