import { Checkbox, ScrollArea, Stack, Text } from '@mantine/core';
import { useDebouncedValue } from '@mantine/hooks';
import { notify } from '@renderer/base/notify';
import { call, usePreference, useRoute } from '@renderer/host';
import { SideBySide } from '@renderer/ui/code';
import { type CloseDialog, DialogForm, openDialog } from '@renderer/ui/dialogs';
import { PathInput } from '@renderer/ui/fields';
import { ErrorAlert } from '@renderer/ui/layout';
import { countOf } from '@shared/base/format';
import type { ModelFile } from '@shared/codegen/models/subject';
import { readExisting, saveModels } from '@shared/contract/models';
import { type ReactNode, useState } from 'react';
import { z } from 'zod';

const Folder = z.string();

interface SaveModels {
  files: readonly ModelFile[];
  folderHint: string;
  /** The models of a database go to its own project, never to the last folder that was used. */
  own?: { dir: string; remember(dir: string): unknown };
}

export function openSaveModelsDialog(request: SaveModels): Promise<void> {
  return openDialog({ title: 'Save the models', size: 1000 }, (close) => <SaveForm {...request} close={close} />);
}

function SaveForm({ files, folderHint, own, close }: SaveModels & { close: CloseDialog }): ReactNode {
  const [remembered, remember] = usePreference('models.folder', Folder, '');
  const [typed, setTyped] = useState(own?.dir ?? remembered);
  const [dir] = useDebouncedValue(typed.trim(), 200);
  const [replacing, setReplacing] = useState<readonly string[]>([]);
  const {
    data: existing,
    error,
    isFetching,
    refetch,
  } = useRoute(readExisting, dir ? { dir, paths: files.map(({ path }) => path) } : null);
  const compared = existing ? files.map((file, at) => ({ ...file, replaces: existing[at] ?? null })) : [];
  const fresh = compared.filter(({ replaces }) => replaces === null);
  const differing = compared.filter(({ replaces, content }) => replaces !== null && replaces !== content);
  const writing = [...fresh, ...differing.filter(({ path }) => replacing.includes(path))];

  async function save(): Promise<void> {
    try {
      await call(saveModels, { dir, files: writing });
    } catch (failure) {
      setReplacing([]);
      await refetch();
      throw failure;
    }
    await (own?.remember ?? remember)(dir);
    notify(`Wrote ${countOf(writing.length, 'file')} to ${dir}.`);
    close();
  }

  function choose(folder: string): void {
    setTyped(folder);
    setReplacing([]);
  }

  return (
    <DialogForm
      submitLabel={writing.length > 0 ? `Write ${countOf(writing.length, 'file')}` : 'Write files'}
      disabled={writing.length === 0 || isFetching || dir !== typed.trim()}
      onSubmit={save}
      onCancel={close}
    >
      <PathInput
        label="Folder"
        description={folderHint}
        data-autofocus
        value={typed}
        onChange={choose}
        request={{ mode: 'folder', title: 'Save the models in' }}
      />
      <ErrorAlert error={error} />
      {existing && (
        <Text role="status">
          {fresh.length} new, {files.length - fresh.length - differing.length} up to date, {differing.length} different.
          {differing.length > 0 && ' A file that differs is kept unless you tick it.'}
        </Text>
      )}
      <ScrollArea.Autosize mah="52vh">
        <Stack gap="xs">
          {differing.map(({ path, content, replaces }) => (
            <Stack key={path} gap={4}>
              <Checkbox
                label={`Replace ${path}`}
                checked={replacing.includes(path)}
                onChange={({ target }) =>
                  setReplacing(target.checked ? [...replacing, path] : replacing.filter((other) => other !== path))
                }
              />
              <SideBySide
                language="php"
                before={replaces ?? ''}
                after={content}
                beforeLabel="On disk"
                afterLabel="Generated"
              />
            </Stack>
          ))}
        </Stack>
      </ScrollArea.Autosize>
    </DialogForm>
  );
}
