import { Checkbox, NavLink, Text, TextInput, type TextInputProps } from '@mantine/core';
import { attempt } from '@renderer/base/notify';
import { baseName } from '@renderer/base/path-names';
import { call, isDesktop, setPreference, usePreferenceValues, useRoute } from '@renderer/host';
import { AppError } from '@shared/base/error';
import { browsePath, type PathRequest, showPathDialog } from '@shared/contract/app';
import { IconArrowUp, IconFile, IconFolder, IconFolderOpen } from '@tabler/icons-react';
import { type ReactNode, useState } from 'react';
import { type CloseDialog, confirm, DialogForm, openDialog } from '../dialogs';
import { ErrorAlert, IconButton } from '../layout';

const MOST_LISTED = 300;

/** A path on the machine that Tablesmith runs on. In `save` mode the user has agreed to replace an existing file. */
export async function pickPath(request: PathRequest): Promise<string | undefined> {
  if (isDesktop) return (await call(showPathDialog, request)) ?? undefined;
  return openDialog<string>({ title: request.title, size: 'lg' }, (close) => (
    <PathBrowser request={request} close={close} />
  ));
}

type PathInputProps = Omit<TextInputProps, 'value' | 'onChange'> & {
  value: string;
  onChange(path: string): void;
  request: PathRequest;
};

/** A path that can be typed or browsed for. The service should pass it through `resolveUserPath`. */
export function PathInput({ value, onChange, request, ...rest }: PathInputProps): ReactNode {
  async function browse(): Promise<void> {
    const path = await pickPath({ ...request, suggested: value || request.suggested });
    if (path) onChange(path);
  }
  return (
    <TextInput
      value={value}
      onChange={({ target }) => onChange(target.value)}
      spellCheck={false}
      rightSection={<IconButton size="sm" label="Browse" icon={IconFolderOpen} onClick={() => attempt(browse)} />}
      {...rest}
    />
  );
}

function startingPath({ suggested = '' }: PathRequest): string {
  return /[/\\]/.test(suggested) ? suggested : `${usePreferenceValues.getState().lastFolder ?? '~'}/${suggested}`;
}

function PathBrowser({ request, close }: { request: PathRequest; close: CloseDialog<string> }): ReactNode {
  const { mode, extensions } = request;
  const [path, setPath] = useState(() => startingPath(request));
  const [showAll, setShowAll] = useState(false);
  const { data: listing, error } = useRoute(browsePath, { path }, { keepPrevious: true });

  const fileName = mode === 'save' && listing?.kind !== 'folder' ? baseName(path) : '';
  const enter = (folder: string): void => setPath(`${folder.replace(/[/\\]$/, '')}/${fileName}`);
  const wanted = (name: string): boolean =>
    extensions?.some((extension) => name.toLowerCase().endsWith(`.${extension}`)) ?? true;
  const entries = (listing?.entries ?? [])
    .filter(({ isFolder }) => isFolder || mode !== 'folder')
    .filter(({ name, isFolder }) => showAll || (!name.startsWith('.') && (isFolder || wanted(name))));

  async function choose(typed: string): Promise<void> {
    const found = await call(browsePath, { path: typed });
    if (mode === 'folder' && found.kind === 'file')
      throw new AppError('not-a-folder', `${found.path} is a file. Choose a folder.`);
    if (mode !== 'folder' && found.kind === 'folder') return enter(found.path);
    if (mode === 'open' && found.kind === 'missing') throw new AppError('no-file', `There is no file ${found.path}.`);
    const replace = {
      title: 'Replace this file?',
      message: `${found.path} already exists.`,
      confirmLabel: 'Replace',
      danger: true,
    };
    if (mode === 'save' && found.kind === 'file' && !(await confirm(replace))) return;
    setPreference('lastFolder', found.folder);
    close(found.path);
  }

  return (
    <DialogForm
      submitLabel={{ open: 'Open', save: 'Save', folder: 'Choose this folder' }[mode]}
      onSubmit={() => choose(path)}
      onCancel={close}
      extra={
        <Checkbox label="Show all files" checked={showAll} onChange={({ target }) => setShowAll(target.checked)} />
      }
    >
      <TextInput
        label="Path"
        value={path}
        spellCheck={false}
        data-autofocus
        onChange={({ target }) => setPath(target.value)}
      />
      <div style={{ height: 280, overflow: 'auto', border: '1px solid var(--border)', borderRadius: 6 }}>
        <ErrorAlert error={error} m="xs" />
        {listing && listing.parent !== listing.folder && (
          <NavLink
            component="button"
            type="button"
            py={2}
            label="Up one folder"
            leftSection={<IconArrowUp size={15} />}
            onClick={() => enter(listing.parent)}
          />
        )}
        {entries.slice(0, MOST_LISTED).map((entry) => (
          <NavLink
            key={entry.name}
            component="button"
            type="button"
            py={2}
            label={entry.name}
            active={entry.path === listing?.path}
            leftSection={entry.isFolder ? <IconFolder size={15} color="var(--accent)" /> : <IconFile size={15} />}
            onClick={() => (entry.isFolder ? enter(entry.path) : setPath(entry.path))}
            onDoubleClick={() => entry.isFolder || attempt(() => choose(entry.path))}
          />
        ))}
        {entries.length > MOST_LISTED && (
          <Text c="dimmed" p="xs">
            And {entries.length - MOST_LISTED} more. Type the name to reach one of them.
          </Text>
        )}
      </div>
    </DialogForm>
  );
}
