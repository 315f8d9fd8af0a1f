import { NativeSelect, Text } from '@mantine/core';
import { call, invalidate } from '@renderer/host';
import { type CloseDialog, DialogForm, openDialog } from '@renderer/ui/dialogs';
import { pickPath } from '@renderer/ui/fields';
import { activateTab, openTab, useWorkspace } from '@renderer/workspace/tabs';
import { toErrorInfo } from '@shared/base/error';
import type { DatabaseRef } from '@shared/contract/catalog';
import { listProjects, Overrides, openSampleProject, rememberProject } from '@shared/contract/projects';
import { PROJECT_KINDS } from '@shared/projects/model';
import { type ReactNode, useState } from 'react';

const Framework = Overrides.shape.framework.unwrap();

function show({ dir, name, target }: { dir: string; name: string; target?: DatabaseRef }): void {
  void invalidate(listProjects);
  const open = useWorkspace.getState().tabs.find(({ kind, params }) => kind === 'project' && params.dir === dir);
  if (open) activateTab(open.id);
  else openTab({ kind: 'project', title: name, key: dir, params: { dir }, ...target });
}

function FrameworkForm({ dir, close }: { dir: string; close: CloseDialog<void> }): ReactNode {
  const [framework, setFramework] = useState(Framework.parse('ci4'));
  async function open(): Promise<void> {
    show(await call(rememberProject, { dir, framework }));
    close();
  }
  return (
    <DialogForm submitLabel="Open folder" onSubmit={open} onCancel={close}>
      <Text style={{ overflowWrap: 'anywhere' }}>
        No project and no migrations were recognised in {dir}. Cancel and choose the project's root, or use this folder
        for new migrations.
      </Text>
      <NativeSelect
        label="Migrations for"
        data={Framework.options.map((value) => ({ value, label: PROJECT_KINDS[value] }))}
        value={framework}
        onChange={({ target }) => setFramework(Framework.parse(target.value))}
      />
    </DialogForm>
  );
}

export async function openProjectTab(dir: string): Promise<void> {
  try {
    show(await call(rememberProject, { dir }));
  } catch (error) {
    if (toErrorInfo(error).code !== 'not-a-project') throw error;
    await openDialog({ title: 'This is not a project yet', size: 480 }, (close) => (
      <FrameworkForm dir={dir} close={close} />
    ));
  }
}

export async function chooseProject(): Promise<void> {
  const dir = await pickPath({ mode: 'folder', title: 'Open a project folder' });
  if (dir) await openProjectTab(dir);
}

export async function openSample(): Promise<void> {
  show(await call(openSampleProject, {}));
}
