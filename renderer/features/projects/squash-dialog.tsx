import { Alert, Group, NativeSelect, Text } from '@mantine/core';
import { notify } from '@renderer/base/notify';
import { call, invalidate, useTask } from '@renderer/host';
import { ScratchServerSelect, useScratchServer } from '@renderer/panels/changes';
import { CodeView } from '@renderer/ui/code';
import { type CloseDialog, DialogForm, openDialog } from '@renderer/ui/dialogs';
import { ErrorAlert } from '@renderer/ui/layout';
import { countOf } from '@shared/base/format';
import { rehearseSquash, saveSquash } from '@shared/contract/project-squash';
import { projectStatus } from '@shared/contract/projects';
import type { TimelineEntry } from '@shared/projects/model';
import { IconCircleCheck } from '@tabler/icons-react';
import { type ReactNode, useState } from 'react';
import { ProgressBar } from './notices';
import type { ProjectContext } from './project-context';
import { Remarks } from './remarks';

interface SquashFormProps {
  context: ProjectContext;
  set: string;
  /** The files of that set, oldest first. */
  entries: TimelineEntry[];
  close: CloseDialog<void>;
}

function SquashForm({ context: { project, target }, set, entries, close }: SquashFormProps): ReactNode {
  const { dir } = project;
  const [to, setTo] = useState(entries.at(-1)?.version);
  const [scratchConnectionId] = useScratchServer();
  const task = useTask(rehearseSquash);
  const { result: squash, running } = task;
  const file = squash?.files.at(-1);
  const lastOfEach = new Map(entries.map(({ version, name }) => [version, `${version} ${name}`]));

  async function submit(): Promise<void> {
    if (!squash) return void task.run({ dir, set, to, target, scratchConnectionId });
    await call(saveSquash, { dir, squash }).catch((error: unknown) => {
      task.reset();
      throw error;
    });
    await invalidate(projectStatus);
    notify(`Squashed ${countOf(squash.replaced.length, 'migration')}.`);
    close();
  }

  return (
    <DialogForm
      submitLabel={squash ? `Squash ${countOf(squash.replaced.length, 'migration')}` : 'Rehearse'}
      disabled={running}
      onSubmit={submit}
      onCancel={close}
    >
      <Text>
        One file takes the place of the migrations{project.sets.length > 1 && ` of ${set}`} up to the one that you
        choose. A database that ran them all goes on as it is. No database is changed here.
      </Text>
      <Group grow>
        <NativeSelect
          label="Up to and including"
          data={[...lastOfEach].map(([value, label]) => ({ value, label })).reverse()}
          value={to}
          disabled={running}
          data-autofocus
          onChange={(event) => {
            setTo(event.target.value);
            task.reset();
          }}
        />
        <ScratchServerSelect label="Scratch server" disabled={running || squash !== undefined} />
      </Group>
      {running && <ProgressBar progress={task.progress} idle="Making a scratch database…" onStop={task.cancel} />}
      <ErrorAlert error={task.error} />
      {squash && (
        <Alert role="status" color="green" icon={<IconCircleCheck size={18} />}>
          {squash.verdict} The old files move to {squash.archive}.
        </Alert>
      )}
      <Remarks lines={squash?.warnings ?? []} />
      {file && (
        <CodeView
          code={file.text}
          language={project.kind === 'sql' ? 'sql' : 'php'}
          label={file.fileName}
          maxHeight="32vh"
        />
      )}
    </DialogForm>
  );
}

/** Without a chosen set, it is the application's own. */
export function openSquashDialog(context: ProjectContext, all: TimelineEntry[], chosenSet: string): Promise<unknown> {
  const set = chosenSet || (context.project.sets[0]?.name ?? '');
  const entries = all.filter((entry) => entry.set === set && entry.state !== 'missing');
  return openDialog({ title: 'Squash migrations', size: 860 }, (close) => (
    <SquashForm context={context} set={set} entries={entries} close={close} />
  ));
}
