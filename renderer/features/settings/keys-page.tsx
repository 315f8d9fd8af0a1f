import { Group, Kbd, Stack, Table, Text, TextInput } from '@mantine/core';
import { sameShortcut } from '@renderer/base/shortcuts';
import { IconButton } from '@renderer/ui/layout';
import { type KnownCommand, useKeyLabel, useKnownCommands } from '@renderer/workspace/commands';
import { useSetting } from '@renderer/workspace/settings';
import { IconPencil, IconRestore, IconSearch, IconX } from '@tabler/icons-react';
import { type ReactNode, useState } from 'react';
import { askForKey } from './key-dialog';
import { conflictsOf } from './key-rules';

function placeOf({ kinds }: KnownCommand): string {
  return kinds.length === 0 ? 'Everywhere' : `In ${kinds.join(', ')} tabs`;
}

export function KeysPage(): ReactNode {
  const [keys, setKeys] = useSetting('keys');
  const [search, setSearch] = useState('');
  const commands = useKnownCommands();
  const keyLabel = useKeyLabel();
  const words = search.toLowerCase().split(/\s+/);
  const shown = commands.filter((command) =>
    words.every((word) => [command.title, placeOf(command), keyLabel(command)].join(' ').toLowerCase().includes(word)),
  );

  function bind({ id, shortcut }: KnownCommand, key: string | undefined): void {
    const { [id]: _old, ...others } = keys;
    setKeys(sameShortcut(key ?? '', shortcut ?? '') ? others : { ...others, [id]: key ?? null });
  }

  const row = (command: KnownCommand): ReactNode => {
    const key = keyLabel(command);
    const conflicts = conflictsOf(command, commands, keys);
    return (
      <Table.Tr key={command.id}>
        <Table.Td>
          {command.title}
          {conflicts.length > 0 && (
            <Text size="xs" c="orange">
              Conflicts with: {conflicts.map(({ title }) => title).join('; ')}
            </Text>
          )}
        </Table.Td>
        <Table.Td c="dimmed">{placeOf(command)}</Table.Td>
        <Table.Td>{key && <Kbd size="sm">{key}</Kbd>}</Table.Td>
        <Table.Td w={110}>
          <Group gap={0} wrap="nowrap">
            <IconButton
              label="Change the key"
              icon={IconPencil}
              onClick={() => askForKey(command).then((chosen) => chosen && bind(command, chosen))}
            />
            {key && <IconButton label="Remove the key" icon={IconX} onClick={() => bind(command, undefined)} />}
            {command.id in keys && (
              <IconButton label="Use the default" icon={IconRestore} onClick={() => bind(command, command.shortcut)} />
            )}
          </Group>
        </Table.Td>
      </Table.Tr>
    );
  };

  return (
    <Stack maw={820} gap="sm">
      <TextInput
        aria-label="Search the commands"
        placeholder="Search by name or key"
        description="The keys of the editor and the grid are all here. A tab's other commands are listed once you have opened a tab of its kind."
        leftSection={<IconSearch size={14} />}
        value={search}
        onChange={({ target }) => setSearch(target.value)}
      />
      <Table aria-label="Keys" verticalSpacing={2} highlightOnHover>
        <Table.Thead>
          <Table.Tr>
            {['Command', 'Where', 'Key', 'Change'].map((heading) => (
              <Table.Th key={heading}>{heading}</Table.Th>
            ))}
          </Table.Tr>
        </Table.Thead>
        <Table.Tbody>{shown.map(row)}</Table.Tbody>
      </Table>
      {shown.length === 0 && <Text c="dimmed">No command matches. Try fewer words.</Text>}
    </Stack>
  );
}
