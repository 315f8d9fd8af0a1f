import { Kbd } from '@mantine/core';
import { Spotlight, spotlight } from '@mantine/spotlight';
import { attempt } from '@renderer/base/notify';
import { activeTabCommands, runCommand, useKeyLabel, useOfferedCommands } from '@renderer/workspace/commands';
import {
  actionsFor,
  activateTab,
  allCommands,
  launchers,
  type TabCommand,
  tabKind,
  useWorkspace,
} from '@renderer/workspace/tabs';
import { IconChevronRight, IconSearch } from '@tabler/icons-react';
import { type ReactNode, useState } from 'react';
import classes from './frame.module.css';

type Entry = TabCommand & { group: string; keywords?: string };

export function openPalette(): void {
  spotlight.open();
}

function currentEntries(): Entry[] {
  const {
    tabs,
    activeId,
    selection: { object },
  } = useWorkspace.getState();
  const ofObject = (object ? actionsFor(object) : []).map(({ title, submenu, icon, run }, at) => ({
    id: String(at),
    title: submenu ? `${submenu}: ${title}` : title,
    icon,
    group: `For ${object?.kind} ${object?.name}`,
    run: () => object && run(object),
  }));
  // A database is nearly always selected, but a table or routine was picked in order to act on it.
  const picked = object !== undefined && object.kind !== 'connection' && object.kind !== 'database';
  const commands = [...launchers(), ...allCommands().filter(({ launcher }) => !launcher)];
  return [
    ...activeTabCommands().map((command) => ({ ...command, group: 'This tab' })),
    ...(picked ? ofObject : []),
    ...commands.map((command) => ({ ...command, group: 'Commands', run: () => runCommand(command.id) })),
    ...(picked ? [] : ofObject),
    ...tabs
      .filter(({ id }) => id !== activeId)
      .map(({ id, title, kind }) => ({
        id,
        title,
        icon: tabKind(kind)?.icon,
        group: 'Go to tab',
        run: () => activateTab(id),
      })),
  ];
}

/** Enter runs the first, so a title that begins as typed leads, and a match by keyword alone comes last. */
function matching(entries: Entry[], query: string): Entry[] {
  const typed = query.trim().toLowerCase();
  const hasWords = (text: string): boolean => typed.split(/\s+/).every((word) => text.toLowerCase().includes(word));
  const rank = ({ title }: Entry): number => (title.toLowerCase().startsWith(typed) ? 0 : hasWords(title) ? 1 : 2);
  return entries
    .filter(({ title, keywords = '' }) => hasWords(`${title} ${keywords}`))
    .sort((a, b) => rank(a) - rank(b));
}

function Matches({ query }: { query: string }): ReactNode {
  useOfferedCommands();
  const keyLabel = useKeyLabel();
  const matches = matching(currentEntries(), query);
  if (matches.length === 0) return <Spotlight.Empty>No command matches. Try fewer words.</Spotlight.Empty>;
  return [...new Set(matches.map(({ group }) => group))].map((label) => (
    // biome-ignore lint/a11y/useSemanticElements: a fieldset cannot stand in a listbox
    <div key={label} role="group" aria-label={label}>
      <div className={classes.paletteGroup} aria-hidden>
        {label}
      </div>
      {matches
        .filter(({ group }) => group === label)
        .map(({ id, title, icon: Icon = IconChevronRight, shortcut, run }) => (
          <Spotlight.Action
            key={`${id} ${title}`}
            role="option"
            py={5}
            label={title}
            leftSection={<Icon size={16} stroke={1.6} />}
            rightSection={keyLabel({ id, shortcut }) && <Kbd size="xs">{keyLabel({ id, shortcut })}</Kbd>}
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
