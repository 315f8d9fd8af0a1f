import { Group, Menu, Select, TextInput } from '@mantine/core';
import { useRoute } from '@renderer/host';
import { PathInput } from '@renderer/ui/fields';
import { IconButton } from '@renderer/ui/layout';
import { toErrorInfo } from '@shared/base/error';
import { FORMATS } from '@shared/codegen/migrations/formats/all';
import { DEFAULT_NAMESPACE, type MigrationSettings, type TimestampFormat } from '@shared/codegen/migrations/settings';
import { listProjects } from '@shared/contract/projects';
import { IconFolderCode } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import { FORMAT_CHOICES } from '../review/file-preview';
import type { DestinationState } from './use-destination';

const TIMESTAMPS: { value: TimestampFormat; label: string }[] = [
  { value: 'Y-m-d-His_', label: '2030-12-31-235959' },
  { value: 'Y_m_d_His_', label: '2030_12_31_235959' },
  { value: 'YmdHis_', label: '20301231235959' },
];
const NUMBERINGS = [
  { value: 'timestamp', label: 'Timestamp' },
  { value: 'sequential', label: 'Sequential (001)' },
] as const;

function ProjectMenu({ destination }: { destination: DestinationState }): ReactNode {
  const projects = useRoute(listProjects, {}).data ?? [];
  const dirs = [...new Set([...projects.map(({ dir }) => dir), ...(destination.found?.folders ?? [])])];
  if (dirs.length === 0) return null;
  return (
    <Menu zIndex={400} position="bottom-end">
      <Menu.Target>
        <IconButton mt={22} size={30} variant="default" label="Recent projects" icon={IconFolderCode} />
      </Menu.Target>
      <Menu.Dropdown>
        {dirs.map((dir) => (
          <Menu.Item key={dir} onClick={() => destination.setDir(dir)}>
            {dir}
          </Menu.Item>
        ))}
      </Menu.Dropdown>
    </Menu>
  );
}

export function FolderAndFormat({ destination }: { destination: DestinationState }): ReactNode {
  const { dir, setDir, error, settings, change } = destination;
  return (
    <>
      <PathInput
        label="Folder"
        flex={3}
        placeholder="A project, or any folder"
        value={dir}
        onChange={setDir}
        error={error ? toErrorInfo(error).message : undefined}
        request={{ mode: 'folder', title: 'Choose a project or a folder' }}
      />
      <ProjectMenu destination={destination} />
      <Select
        label="Format"
        w={160}
        data={FORMAT_CHOICES}
        value={settings.format}
        onChange={(format) => format && change({ format })}
      />
    </>
  );
}

/** The settings that the chosen format has a use for, then `children`. */
export function FormatOptions({
  destination,
  children,
}: {
  destination: DestinationState;
  children?: ReactNode;
}): ReactNode {
  const { settings, change } = destination;
  const uses = (name: keyof MigrationSettings): boolean => FORMATS[settings.format].settings.includes(name);
  const text = (
    name: 'namespace' | 'dbGroup' | 'prefix',
    label: string,
    placeholder: string,
    width: number,
  ): ReactNode =>
    uses(name) && (
      <TextInput
        label={label}
        placeholder={placeholder}
        w={width}
        spellCheck={false}
        value={settings[name] ?? ''}
        onChange={({ target }) => change({ [name]: target.value })}
      />
    );
  return (
    <Group gap="xs" align="flex-end">
      {text('namespace', 'Namespace', DEFAULT_NAMESPACE, 210)}
      {text('dbGroup', 'DBGroup', 'default', 100)}
      {uses('timestampFormat') && (
        <Select
          label="Timestamp format"
          w={170}
          data={TIMESTAMPS}
          value={settings.timestampFormat ?? 'Y-m-d-His_'}
          onChange={(timestampFormat) => timestampFormat && change({ timestampFormat })}
        />
      )}
      {uses('numbering') && (
        <Select
          label="Numbering"
          w={150}
          data={NUMBERINGS}
          value={settings.numbering ?? 'timestamp'}
          onChange={(numbering) => numbering && change({ numbering })}
        />
      )}
      {text('prefix', 'Table prefix', 'none', 100)}
      <Group gap="md" h={30} ml="xs">
        {children}
      </Group>
    </Group>
  );
}
