import { Button, Text, TextInput } from '@mantine/core';
import { call, invalidate } from '@renderer/host';
import { CodeView } from '@renderer/ui/code';
import { type CloseDialog, DialogForm, openDialog } from '@renderer/ui/dialogs';
import type { DatabaseRef } from '@shared/contract/catalog';
import { describeProject, projectStatus, runOwnRunner, saveProjectSettings } from '@shared/contract/projects';
import { ownRunnerReach } from '@shared/projects/wording';
import { type ReactNode, useEffect, useRef, useState } from 'react';
import type { OpenProject } from './project-context';

const MOST_OUTPUT = 50_000;

function OwnRunnerForm({
  project,
  target,
  close,
}: {
  project: OpenProject;
  target?: DatabaseRef;
  close: CloseDialog<void>;
}): ReactNode {
  const { dir, settings, usualCommand } = project;
  const [command, setCommand] = useState(settings.command ?? usualCommand ?? '');
  const [output, setOutput] = useState('');
  const [ending, setEnding] = useState<string>();
  const running = useRef<AbortController>(undefined);
  useEffect(() => () => running.current?.abort(), []);

  async function run(): Promise<void> {
    setOutput('');
    setEnding(undefined);
    running.current = new AbortController();
    await call(saveProjectSettings, {
      dir,
      settings: { ...settings, command: command === usualCommand ? undefined : command },
    });
    void invalidate(describeProject);
    const onProgress = (text: string): void => setOutput((before) => (before + text).slice(-MOST_OUTPUT));
    const { exitCode } = await call(
      runOwnRunner,
      { dir, command, target },
      { signal: running.current.signal, onProgress },
    );
    void invalidate(projectStatus);
    const how = exitCode === null ? 'was stopped' : `ended with the code ${exitCode}`;
    setEnding(`The command ${how}. A runner may end with 0 after a failure, so read its output and the timeline.`);
  }

  return (
    <DialogForm
      submitLabel={ending ? 'Run again…' : 'Run…'}
      disabled={command.trim() === ''}
      onSubmit={run}
      onCancel={close}
      extra={
        ending && (
          <Button variant="default" onClick={() => close()}>
            Back to the timeline
          </Button>
        )
      }
    >
      <Text>{ownRunnerReach(project)}</Text>
      <TextInput
        label="Command"
        description="Run by a shell in the project's folder."
        placeholder="php index.php migrate"
        value={command}
        data-autofocus
        onChange={(event) => setCommand(event.target.value)}
      />
      {output && <CodeView code={output} language="text" label="The runner's output" maxHeight={280} wrap />}
      {ending && <Text role="status">{ending}</Text>}
    </DialogForm>
  );
}

export function openOwnRunnerDialog(project: OpenProject, target: DatabaseRef | undefined): Promise<unknown> {
  return openDialog({ title: "The project's own runner", size: 680 }, (close) => (
    <OwnRunnerForm project={project} target={target} close={close} />
  ));
}
