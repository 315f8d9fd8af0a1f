import { Kbd } from '@mantine/core';
import { Spotlight, spotlight } from '@mantine/spotlight';
import { IconChevronRight, IconSearch } from '@tabler/icons-react';
import { type ReactNode, useState } from 'react';
import { attempt } from '../../ui/notify';
import { activeTabCommands, runCommand } from '../commands';
import type { TabCommand } from '../feature';
import { actionsFor, allCommands, tabKind } from '../registry';
import { shortcutLabel } from '../shortcuts';
import { activateTab, useWorkspace } from '../workspace';
import classes from './frame.module.css';

type Entry = Omit<TabCommand, 'id'> & { group: string; keywords?: string };

export function openPalette(): void {
  spotlight.open();
}

function currentEntries(): Entry[] {
  const {
    tabs,
    activeId,
    selection: { object },
  } = useWorkspace.getState();
  const ofObject = (object ? actionsFor(object) : []).map(({ title, submenu, icon, run }) => ({
    title: submenu ? `${submenu}: ${title}` : title,
    icon,
    group: `For ${object?.kind} ${object?.name}`,
    run: () => object && run(object),
  }));
  return [
    ...activeTabCommands().map((command) => ({ ...command, group: 'This tab' })),
    ...allCommands().map((command) => ({ ...command, group: 'Commands', run: () => runCommand(command.id) })),
    ...ofObject,
    ...tabs
      .filter(({ id }) => id !== activeId)
      .map(({ id, title, kind }) => ({
        title,
        icon: tabKind(kind)?.icon,
        group: 'Go to tab',
        run: () => activateTab(id),
      })),
  ];
}

function Matches({ query }: { query: string }): ReactNode {
  const [entries] = useState(currentEntries);
  const words = query.toLowerCase().split(/\s+/);
  const matches = entries.filter(({ title, keywords = '' }) =>
    words.every((word) => `${title} ${keywords}`.toLowerCase().includes(word)),
  );
  if (matches.length === 0) return <Spotlight.Empty>No command matches. Try fewer words.</Spotlight.Empty>;
  return [...new Set(matches.map(({ group }) => group))].map((label) => (
    // biome-ignore lint/a11y/useSemanticElements: a fieldset cannot stand in a listbox
    <div key={label} role="group" aria-label={label}>
      <div className={classes.paletteGroup} aria-hidden>
        {label}
      </div>
      {matches
        .filter(({ group }) => group === label)
        .map(({ title, icon: Icon = IconChevronRight, shortcut, run }, index) => (
          <Spotlight.Action
            key={index}
            role="option"
            py={5}
            label={title}
            leftSection={<Icon size={16} stroke={1.6} />}
            rightSection={shortcut && <Kbd size="xs">{shortcutLabel(shortcut)}</Kbd>}
            // After the palette has handed the focus back, so that a command can move it.
            onClick={() => setTimeout(() => attempt(run), 20)}
          />
        ))}
    </div>
  ));
}

export function Palette(): ReactNode {
  const [query, setQuery] = useState('');
  return (
    <Spotlight.Root
      query={query}
      onQueryChange={setQuery}
      shortcut="mod+shift+P"
      tagsToIgnore={[]}
      triggerOnContentEditable
      maxHeight={420}
      scrollable
      transitionProps={{ duration: 0 }}
      overlayProps={{ backgroundOpacity: 0.3, blur: 0 }}
      attributes={{ content: { 'aria-label': 'Commands' } }}
    >
      <Spotlight.Search
        placeholder="Type a command"
        aria-label="Command"
        size="md"
        leftSection={<IconSearch size={16} />}
      />
      <Spotlight.ActionsList>
        <div role="listbox" aria-label="Commands" tabIndex={0}>
          <Matches query={query} />
        </div>
      </Spotlight.ActionsList>
    </Spotlight.Root>
  );
}
