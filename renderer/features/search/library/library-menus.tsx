import { Button, Menu, Text, TextInput } from '@mantine/core';
import { attempt } from '@renderer/base/notify';
import { confirm, DialogForm, openDialog } from '@renderer/ui/dialogs';
import { useTabCommands } from '@renderer/workspace/commands';
import type { Search } from '@shared/search/syntax/query-text';
import { IconBookmark, IconDeviceFloppy, IconHistory, IconTrash } from '@tabler/icons-react';
import { type ReactNode, useState } from 'react';
import { useWorkbench } from '../workbench';

const DROPDOWN = { mah: '60vh', w: 360, style: { overflow: 'auto' } };

function NameForm({
  taken,
  onSave,
  onCancel,
}: {
  taken: string[];
  onSave(name: string): Promise<void>;
  onCancel(): void;
}): ReactNode {
  const [name, setName] = useState('');
  return (
    <DialogForm
      submitLabel={taken.includes(name.trim()) ? 'Replace' : 'Save'}
      disabled={name.trim() === ''}
      onSubmit={() => onSave(name)}
      onCancel={onCancel}
    >
      <TextInput
        label="Name"
        description="The query, the weights and the fixed settings are kept."
        data-autofocus
        maxLength={200}
        value={name}
        onChange={({ target }) => setName(target.value)}
      />
    </DialogForm>
  );
}

function SearchItem({ title, detail, search }: { title: string; detail: string; search: Search }): ReactNode {
  const { live } = useWorkbench();
  return (
    <Menu.Item onClick={() => live.setSearch(search)} styles={{ itemLabel: { minWidth: 0 } }}>
      <Text truncate>{title}</Text>
      <Text truncate size="xs" c="dimmed">
        {detail}
      </Text>
    </Menu.Item>
  );
}

export function LibraryMenus(): ReactNode {
  const { tab, library, change, live } = useWorkbench();
  const { history, saved } = library;
  const [showingHistory, showHistory] = useState(false);

  function save(): unknown {
    return openDialog({ title: 'Save this search' }, (close) => (
      <NameForm
        taken={saved.map(({ name }) => name)}
        onSave={(name) => change({ kind: 'save', name, search: live.state.effective }).then(() => close())}
        onCancel={close}
      />
    ));
  }
  function remove(name: string): unknown {
    return confirm({
      title: `Delete “${name}”?`,
      confirmLabel: 'Delete',
      danger: true,
      run: () => change({ kind: 'delete', name }),
    });
  }
  useTabCommands(tab, [
    { id: 'search.save', title: 'Search: save…', icon: IconDeviceFloppy, shortcut: 'mod+S', run: save },
    { id: 'search.history', title: 'Search: show the history', icon: IconHistory, run: () => showHistory(true) },
    ...saved.map((one) => ({
      id: `search.load.${one.name}`,
      title: `Search: load “${one.name}”`,
      icon: IconBookmark,
      run: () => live.setSearch(one.search),
    })),
  ]);

  return (
    <>
      <Menu position="bottom-end" opened={showingHistory} onChange={showHistory}>
        <Menu.Target>
          <Button variant="default" leftSection={<IconHistory size={14} />}>
            History
          </Button>
        </Menu.Target>
        <Menu.Dropdown {...DROPDOWN}>
          {history.length === 0 && <Menu.Label>The searches that you type will be listed here.</Menu.Label>}
          {history.map((past) => (
            <SearchItem
              key={past.search.query}
              title={past.search.query}
              detail={new Date(past.at).toLocaleString('en-GB', { dateStyle: 'medium', timeStyle: 'short' })}
              search={past.search}
            />
          ))}
          <Menu.Item
            leftSection={<IconTrash size={14} />}
            disabled={history.length === 0}
            onClick={() => attempt(() => change({ kind: 'clear-history' }))}
          >
            Clear the history
          </Menu.Item>
        </Menu.Dropdown>
      </Menu>
      <Menu position="bottom-end">
        <Menu.Target>
          <Button variant="default" leftSection={<IconBookmark size={14} />}>
            Saved
          </Button>
        </Menu.Target>
        <Menu.Dropdown {...DROPDOWN}>
          <Menu.Item leftSection={<IconDeviceFloppy size={14} />} onClick={save}>
            Save this search…
          </Menu.Item>
          {saved.length > 0 && <Menu.Divider />}
          {saved.map((one) => (
            <div key={one.name} style={{ display: 'grid', gridTemplateColumns: 'minmax(0, 1fr) auto' }}>
              <SearchItem title={one.name} detail={one.search.query} search={one.search} />
              <Menu.Item aria-label={`Delete ${one.name}`} onClick={() => remove(one.name)}>
                <IconTrash size={14} />
              </Menu.Item>
            </div>
          ))}
        </Menu.Dropdown>
      </Menu>
    </>
  );
}
