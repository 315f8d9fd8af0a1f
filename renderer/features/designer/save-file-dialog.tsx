import { Stack, Text } from '@mantine/core';
import { notify } from '@renderer/base/notify';
import { baseName } from '@renderer/base/path-names';
import { call } from '@renderer/host';
import { SideBySide } from '@renderer/ui/code';
import { type CloseDialog, DialogForm, openDialog } from '@renderer/ui/dialogs';
import { pickPath } from '@renderer/ui/fields';
import { ErrorAlert } from '@renderer/ui/layout';
import { tabOn } from '@renderer/workspace/databases';
import { openTab } from '@renderer/workspace/tabs';
import { appInfo } from '@shared/contract/app';
import { readScript, writeScript } from '@shared/contract/query';
import type { Plan } from '@shared/schema/model';
import { applyToSqlFile } from '@shared/schema-edit/sql-file';
import type { ReactNode } from 'react';

const CONTEXT_LINES = 3;

/** Leaves out what is the same at the start and the end, which in a dump is nearly everything. */
function changedPart(before: string, after: string): { before: string; after: string } {
  const [old, now] = [before, after].map((text) => text.split(/\r\n?|\n/)) as [string[], string[]];
  const most = Math.min(old.length, now.length);
  let [head, tail] = [0, 0];
  while (head < most && old[head] === now[head]) head++;
  while (head + tail < most && old.at(-1 - tail) === now.at(-1 - tail)) tail++;
  const cut = (lines: string[]): string =>
    lines.slice(Math.max(0, head - CONTEXT_LINES), lines.length - tail + CONTEXT_LINES).join('\n');
  return { before: cut(old), after: cut(now) };
}

/** Shows what the plan does to a .sql file, then writes it. Tells whether it did. The sample is saved as a copy. */
export async function openSaveFileDialog(path: string, plan: Plan): Promise<boolean> {
  const [{ text, file }, { sampleDir }] = await Promise.all([call(readScript, { path }), call(appInfo, {})]);
  const isSample = path.startsWith(`${sampleDir}/`);

  async function save(edited: string, close: CloseDialog<boolean>): Promise<void> {
    const copy = isSample
      ? await pickPath({ mode: 'save', title: 'Save a copy', extensions: ['sql'], suggested: 'schema.sql' })
      : undefined;
    if (isSample && !copy) return;
    await call(writeScript, { text: edited, file: copy ? { ...file, path: copy, modified: undefined } : file });
    notify(`Saved ${copy ?? path}.`);
    close(true);
    if (copy) openTab({ kind: 'designer', title: baseName(copy), ...tabOn({ kind: 'file', path: copy }) });
  }

  function content(close: CloseDialog<boolean>): ReactNode {
    try {
      const edited = applyToSqlFile(text, plan);
      return (
        <DialogForm
          submitLabel={isSample ? 'Save a copy…' : 'Save'}
          focus="submit"
          onSubmit={() => save(edited, close)}
          onCancel={close}
        >
          {isSample && <Text>The sample is read-only, so the changes go into a copy of it.</Text>}
          <Stack mah="60vh">
            <SideBySide {...changedPart(text, edited)} beforeLabel="Now" afterLabel="With the draft" />
          </Stack>
        </DialogForm>
      );
    } catch (error) {
      return <ErrorAlert error={error} />;
    }
  }

  return (await openDialog<boolean>({ title: `Apply to ${baseName(path)}`, size: 1100 }, content)) === true;
}
