import { Group, Select, Text } from '@mantine/core';
import { useDebouncedCallback } from '@mantine/hooks';
import { PathInput } from '@renderer/ui/fields';
import { DatabasePicker } from '@renderer/workspace/databases';
import type { PathRequest } from '@shared/contract/app';
import { type ReactNode, useEffect, useState } from 'react';
import { type DraftGroup, type Side, sourceLabel } from './side';

const KINDS: Record<Side['kind'], string | undefined> = {
  database: 'Database',
  file: 'SQL file',
  project: 'Project',
  drafts: 'Designer drafts',
  given: undefined,
  nothing: 'Nothing',
};

interface PathFieldProps {
  label: string;
  value: string;
  request: PathRequest;
  onChange(path: string): void;
}

/** Reading a path can mean building a whole project, so it waits until the typing stops. */
function PathField({ label, value, request, onChange }: PathFieldProps): ReactNode {
  const [typed, setTyped] = useState(value);
  useEffect(() => setTyped(value), [value]);
  const settle = useDebouncedCallback(onChange, 500);
  function change(path: string): void {
    setTyped(path);
    settle(path);
  }
  return (
    <PathInput
      aria-label={label}
      placeholder={request.title}
      flex={1}
      value={typed}
      onChange={change}
      request={request}
    />
  );
}

interface SidePickerProps {
  name: 'Source' | 'Target';
  side: Side;
  onChange(side: Side): void;
  groups: readonly DraftGroup[];
  /** Those of the chosen file, where it holds several. */
  databases: readonly string[];
  /** The name of the schema that came with the tab, if one did. */
  givenName?: string;
}

function Details({ name, side, onChange, groups, databases }: SidePickerProps): ReactNode {
  switch (side.kind) {
    case 'database':
      return <DatabasePicker name={name} value={side} onChange={(choice) => onChange({ ...side, ...choice })} />;
    case 'file':
      return (
        <>
          <PathField
            label={`${name} file`}
            value={side.path ?? ''}
            request={{ mode: 'open', title: 'Choose a .sql file', extensions: ['sql'] }}
            onChange={(path) => onChange({ ...side, path, fileDatabase: undefined })}
          />
          {databases.length > 0 && (
            <Select
              aria-label={`${name} database in the file`}
              placeholder="Database"
              w={130}
              flex="none"
              data={databases}
              value={side.fileDatabase ?? null}
              onChange={(chosen) => onChange({ ...side, fileDatabase: chosen ?? undefined })}
            />
          )}
        </>
      );
    case 'project':
      return (
        <PathField
          label={`${name} project`}
          value={side.dir ?? ''}
          request={{ mode: 'folder', title: 'Choose a project folder' }}
          onChange={(dir) => onChange({ ...side, dir })}
        />
      );
    case 'drafts':
      return (
        <Select
          aria-label={`${name} drafts`}
          flex={1}
          placeholder={groups.length > 0 ? 'Choose' : 'No designer tab has changes'}
          data={groups.map(({ key, source, draft }) => ({
            value: key,
            label: `${sourceLabel(source)}: ${draft.tables.map(({ table }) => table.name).join(', ')}`,
          }))}
          value={groups.find(({ key }) => key === side.base)?.key ?? null}
          onChange={(base) => onChange({ ...side, base: base ?? undefined })}
        />
      );
    default:
      return <Text c="dimmed">{side.kind === 'nothing' ? 'An empty database' : 'As it was when this tab opened'}</Text>;
  }
}

export function SidePicker(props: SidePickerProps): ReactNode {
  const { name, side, onChange, groups, givenName } = props;
  const kinds = (Object.keys(KINDS) as Side['kind'][]).flatMap((value) => {
    const label = KINDS[value] ?? givenName;
    return label ? [{ value, label }] : [];
  });
  return (
    <Group gap="xs" wrap="nowrap" flex={1} miw={0}>
      <Text fw={600} flex="none">
        {name}
      </Text>
      <Select
        aria-label={`${name} kind`}
        w={side.kind === 'drafts' ? 130 : 110}
        flex="none"
        comboboxProps={{ width: 150, position: 'bottom-start' }}
        data={kinds}
        value={side.kind}
        onChange={(kind) => kind && onChange({ ...side, kind, base: side.base ?? groups[0]?.key })}
      />
      <Details {...props} />
    </Group>
  );
}
