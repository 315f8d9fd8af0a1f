import { Checkbox, Group, Switch, TextInput } from '@mantine/core';
import { call, invalidate } from '@renderer/host';
import { type CloseDialog, DialogForm, openDialog } from '@renderer/ui/dialogs';
import { type DatabaseChoice, DatabasePicker, useConnection } from '@renderer/workspace/databases';
import type { DatabaseRef } from '@shared/contract/catalog';
import { describeProject, type ProjectSettings, saveProjectSettings } from '@shared/contract/projects';
import { type ReactNode, useState } from 'react';
import type { OpenProject } from './project-context';

interface SettingsProps {
  project: OpenProject;
  target?: DatabaseRef;
  /** The further database groups that the config or a file names. */
  groups: string[];
}

export function isSameDatabase(a: DatabaseChoice | undefined, b: DatabaseChoice | undefined): boolean {
  return a !== undefined && a.connectionId === b?.connectionId && a.database === b?.database;
}

const FIELDS = { prefix: 'Table prefix', charset: 'Character set', collation: 'Collation' } as const;

function SettingsForm({ project, target, groups, close }: SettingsProps & { close: CloseDialog<void> }): ReactNode {
  const [settings, setSettings] = useState(project.settings);
  const [places, setPlaces] = useState<Record<string, DatabaseChoice>>(settings.groups ?? {});
  const connection = useConnection(target?.connectionId);
  const change = (changes: ProjectSettings): void => setSettings({ ...settings, ...changes });
  const overrides = settings.prefix !== undefined || settings.charset !== undefined || settings.collation !== undefined;

  function toggleOverrides(on: boolean): void {
    const { prefix, charset, collation } = project;
    change(on ? { prefix, charset, collation } : { prefix: undefined, charset: undefined, collation: undefined });
  }

  async function save(): Promise<void> {
    const chosen = Object.entries(places).flatMap(([name, { connectionId, database }]) =>
      connectionId && database ? [[name, { connectionId, database }] as const] : [],
    );
    await call(saveProjectSettings, {
      dir: project.dir,
      settings: { ...settings, groups: Object.fromEntries(chosen) },
    });
    // A review that opened before this would name the databases of the old settings.
    await invalidate(describeProject);
    close();
  }

  return (
    <DialogForm submitLabel="Save" onSubmit={save} onCancel={close}>
      <Checkbox
        label="Use these instead of the project's config"
        checked={overrides}
        onChange={({ target: box }) => toggleOverrides(box.checked)}
      />
      <Group grow gap="xs">
        {(['prefix', 'charset', 'collation'] as const).map((field) => (
          <TextInput
            key={field}
            label={FIELDS[field]}
            disabled={!overrides}
            value={settings[field] ?? project[field]}
            onChange={(event) => change({ [field]: event.target.value })}
          />
        ))}
      </Group>
      <Switch
        label="Always run in strict mode"
        description="The server then refuses a change that would cut data, whatever the config says."
        checked={settings.strict === true}
        onChange={({ target: box }) => change({ strict: box.checked || undefined })}
      />
      <Switch
        label={target ? `Migrate ${target.database} automatically` : 'Migrate automatically'}
        description={
          connection?.production
            ? 'Never on a connection that is marked as production.'
            : target
              ? `While this tab is open, pending files${project.autoMigrated ? ` of ${project.autoMigrated.join(', ')} (the config's auto_migrate)` : ''} run as soon as they appear, unless there is anything to warn about.`
              : 'Choose a database first.'
        }
        disabled={!target || connection?.production}
        checked={isSameDatabase(settings.autoMigrate, target) && !connection?.production}
        onChange={({ target: box }) => change({ autoMigrate: box.checked ? target : undefined })}
      />
      {groups.map((group) => (
        <DatabasePicker
          key={group}
          labelled
          name={`Group ${group}:`}
          value={places[group] ?? {}}
          onChange={(place) => setPlaces({ ...places, [group]: place })}
        />
      ))}
    </DialogForm>
  );
}

export function openSettingsDialog(props: SettingsProps): Promise<unknown> {
  return openDialog({ title: `Settings for ${props.project.name}`, size: 560 }, (close) => (
    <SettingsForm {...props} close={close} />
  ));
}
