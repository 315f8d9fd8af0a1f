import { notify } from '@renderer/base/notify';
import { call } from '@renderer/host';
import { confirm, openDialog } from '@renderer/ui/dialogs';
import { pickPath } from '@renderer/ui/fields';
import { select, useWorkspace } from '@renderer/workspace/tabs';
import { countOf } from '@shared/base/format';
import { type ProfileInput, ProfileSettings } from '@shared/connections/profile';
import {
  deleteProfile,
  duplicateProfile,
  exportProfiles,
  findConnections,
  profileForm,
} from '@shared/contract/connections';
import { ConnectionForm } from './connection-form';
import { ImportDialog } from './import-dialog';

/** With no id, adds one, which may start from `preset`. */
export async function editConnection(connectionId?: string, preset?: ProfileInput): Promise<void> {
  const stored = await call(profileForm, { connectionId });
  const form = preset ? { ...stored, settings: ProfileSettings.parse(preset) } : stored;
  await openDialog({ title: connectionId ? 'Edit connection' : 'Add connection', size: 640 }, (close) => (
    <ConnectionForm connectionId={connectionId} form={form} close={close} onImport={importConnections} />
  ));
}

export async function duplicateConnection(connectionId: string): Promise<void> {
  await editConnection((await call(duplicateProfile, { connectionId })).id);
}

export async function deleteConnection(connectionId: string, name: string): Promise<void> {
  const deleted = await confirm({
    title: `Delete the connection ${name}?`,
    message: 'Its settings and saved passwords are removed from this computer. Nothing on the server changes.',
    confirmLabel: 'Delete',
    danger: true,
    run: () => call(deleteProfile, { connectionId }),
  });
  if (deleted && useWorkspace.getState().selection.connectionId === connectionId) select({});
}

/** Tells whether anything was added. */
export async function importConnections(): Promise<boolean> {
  const usual = await call(findConnections, {});
  const added = await openDialog<boolean>({ title: 'Import connections', size: 720 }, (close) => (
    <ImportDialog usual={usual} close={close} />
  ));
  return added === true;
}

export async function exportConnections(): Promise<void> {
  const title = 'Export connections, without passwords';
  const path = await pickPath({ mode: 'save', title, extensions: ['json'], suggested: 'tablesmith-connections.json' });
  if (!path) return;
  const { count } = await call(exportProfiles, { path });
  notify(`Exported ${countOf(count, 'connection')}, without passwords.`);
}
