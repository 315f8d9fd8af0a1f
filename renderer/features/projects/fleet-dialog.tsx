import { Checkbox, Text } from '@mantine/core';
import { useTask } from '@renderer/host';
import { useOnlineChoice } from '@renderer/panels/changes';
import { CodeView } from '@renderer/ui/code';
import { type CloseDialog, DialogForm, openDialog } from '@renderer/ui/dialogs';
import { ErrorAlert, Loading } from '@renderer/ui/layout';
import { countOf } from '@shared/base/format';
import type { OnlineRequest } from '@shared/contract/online';
import { runMigrations } from '@shared/contract/projects';
import { EVERYTHING_PENDING, type FleetDatabase, fleetLabel } from '@shared/projects/fleet';
import type { ProjectInfo } from '@shared/projects/model';
import { stepScript } from '@shared/projects/script';
import { describeFailure, describeProblem, lossesIn } from '@shared/projects/wording';
import { type ReactNode, useEffect, useState } from 'react';
import { fileName } from './project-context';
import { Remarks } from './remarks';

interface Agreed {
  strict?: true;
  online?: OnlineRequest;
}

interface FleetFormProps {
  project: ProjectInfo;
  due: FleetDatabase[];
  close: CloseDialog<Agreed>;
}

function FleetForm({ project: { dir, strict: isStrict }, due, close }: FleetFormProps): ReactNode {
  const furthest = due.reduce((a, b) => (b.steps.length > a.steps.length ? b : a));
  const { target } = furthest;
  const { run, result, error } = useTask(runMigrations);
  useEffect(() => void run({ dir, target, command: EVERYTHING_PENDING, mode: 'dry-run' }), [run, dir, target]);
  const [strict, setStrict] = useState(true);

  const steps = result?.steps ?? [];
  const script = steps.map((step) => `-- ${step.direction}: ${fileName(step.id)}\n${stepScript(step)}`).join('\n');
  const {
    online,
    view: onlineView,
    blocked: notOnline,
  } = useOnlineChoice(
    target,
    steps.flatMap(({ statements }) => statements),
  );
  const losses = steps.flatMap((step) => lossesIn(step).map((loss) => `${step.name}: ${loss}`));
  const stops = steps.flatMap((step) =>
    step.failure ? [describeFailure(step)] : step.problem ? [describeProblem(step.problem)] : [],
  );
  const unshown = [...new Set(due.flatMap((each) => each.steps))].filter((step) => !furthest.steps.includes(step));
  const halfDone = due.flatMap((each) =>
    each.unfinished
      ? [`${fleetLabel(each)} stopped in ${fileName(each.unfinished)}, which runs again from its start.`]
      : [],
  );
  const behind = due.flatMap((each) =>
    each.partWay
      ? [`${fleetLabel(each)} is part-way through a squash, and first catches up from the archived files.`]
      : [],
  );
  const production = due.filter((each) => each.production).length;
  return (
    <DialogForm
      submitLabel="Run"
      danger={production > 0 || losses.length > 0}
      focus="cancel"
      disabled={!result || stops.length > 0 || notOnline}
      onSubmit={() => close({ strict: strict || undefined, online })}
      onCancel={close}
    >
      <Text>
        This migrates {countOf(due.length, 'database')}
        {production > 0 && `, ${production} in production,`} one after the other, and stops at the first failure. The
        SQL is that for {fleetLabel(furthest)}, which has the most to run. Before a column is narrowed, the rows of each
        are checked.
      </Text>
      <ErrorAlert error={error} />
      {!result && !error && <Loading label="Reading the migrations…" />}
      <Remarks
        lines={[
          ...stops,
          ...losses,
          ...halfDone,
          ...behind,
          ...unshown.map((step) => `Other databases also run ${step}.`),
        ]}
      />
      {result && <CodeView code={script} label="The SQL that would run" maxHeight="36vh" wrap />}
      {!isStrict && (
        <Checkbox
          label="Run in strict mode"
          description="In strict mode, a value that does not fit stops the run instead of being cut."
          checked={strict}
          onChange={(event) => setStrict(event.target.checked)}
        />
      )}
      {onlineView}
    </DialogForm>
  );
}

export function previewFleetRun(project: ProjectInfo, due: FleetDatabase[]): Promise<Agreed | undefined> {
  return openDialog<Agreed>({ title: `Migrate ${countOf(due.length, 'database')}`, size: 820 }, (close) => (
    <FleetForm project={project} due={due} close={close} />
  ));
}
