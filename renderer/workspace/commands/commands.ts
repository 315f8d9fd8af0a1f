import { attempt } from '@renderer/base/notify';
import { matchesShortcut, resolveShortcutsWith } from '@renderer/base/shortcuts';
import { hasOpenDialog } from '@renderer/ui/dialogs';
import { useEffect } from 'react';
import { flushSync } from 'react-dom';
import { create } from 'zustand';
import { chooseDatabase } from '../databases';
import { readSetting } from '../settings';
import { allCommands, type Command, select, type Tab, type TabCommand, useWorkspace } from '../tabs';
import { keyFor, noteCommands } from './keys';

/** A store, so that an open palette gains the commands of a tab that was still loading. */
export const useOfferedCommands = create<{ offers: { tabId: string; commands: TabCommand[] }[] }>(() => ({
  offers: [],
}));

/** Offers these in the palette, and under their shortcuts, while the tab is in front. Any part of a tab may add its own. */
export function useTabCommands({ id }: Pick<Tab, 'id'>, commands: TabCommand[]): void {
  useEffect(() => {
    const entry = { tabId: id, commands };
    const kind = useWorkspace.getState().tabs.find((tab) => tab.id === id)?.kind;
    if (kind) noteCommands(kind, commands);
    useOfferedCommands.setState(({ offers }) => ({ offers: [...offers, entry] }));
    return () => useOfferedCommands.setState(({ offers }) => ({ offers: offers.filter((offer) => offer !== entry) }));
  });
}

export function activeTabCommands(): TabCommand[] {
  const { activeId } = useWorkspace.getState();
  return useOfferedCommands
    .getState()
    .offers.flatMap(({ tabId, commands }) => (tabId === activeId ? commands : []))
    .filter(({ disabled }) => !disabled);
}

export function runCommand(id: string): Promise<void> {
  const command = allCommands().find((candidate) => candidate.id === id);
  return attempt(() => command && runWithWhatItNeeds(command));
}

function isUnderDialog(focused: Element | null): boolean {
  return hasOpenDialog() || Boolean(focused?.closest?.('[role=dialog]'));
}

/** The native menu's keys know nothing of our dialogs, and would act on the tab behind one. */
export function runMenuCommand(id: string): void {
  if (!isUnderDialog(document.activeElement)) void runCommand(id);
}

async function runWithWhatItNeeds(command: Command): Promise<unknown> {
  const { selection } = useWorkspace.getState();
  if (!command.needs) return command.run(selection);
  const { connectionId, database } = selection;
  if (connectionId && database) return command.run({ ...selection, connectionId, database });
  if (connectionId && command.needs === 'connection') return command.run({ ...selection, connectionId });

  const chosen = await chooseDatabase(command.title, selection, {
    databaseOptional: command.needs === 'connection',
    addConnection: () => runCommand('connections.add'),
  });
  if (!chosen) return;
  select(chosen);
  return runWithWhatItNeeds(command);
}

const pendingTexts = new Set<() => void>();

/** For a field that holds typed text back: `commit` runs before any shortcut does, so that the command sees the text. */
export function useCommitBeforeShortcuts(commit: (() => void) | undefined): void {
  useEffect(() => {
    if (!commit) return;
    pendingTexts.add(commit);
    return () => void pendingTexts.delete(commit);
  });
}

/** Listens while capturing, so that shortcuts work inside the editor and the grid too. */
export function listenForShortcuts(): void {
  function onKeyDown(event: KeyboardEvent): void {
    if (isUnderDialog(event.target as Element | null)) return;
    const keys = readSetting('keys');
    const pressed = (command: Command | TabCommand): boolean => {
      const key = keyFor(command, keys);
      return key !== undefined && matchesShortcut(event, key);
    };
    // Disabled commands count, since the text may be the edit that enables one.
    const offered = useOfferedCommands.getState().offers.flatMap(({ commands }) => commands);
    if (pendingTexts.size > 0 && [...offered, ...allCommands()].some(pressed)) {
      for (const commit of [...pendingTexts]) flushSync(commit);
    }
    const matches = [...activeTabCommands(), ...allCommands()].filter(pressed);
    // A key that the user chose wins over a default, and then the tab's over the window's.
    const command = matches.find(({ id }) => keys[id]) ?? matches[0];
    if (!command) return;
    event.preventDefault();
    event.stopPropagation();
    if (event.repeat) return;
    const ofTab = activeTabCommands().find((offered) => offered === command);
    void (ofTab ? attempt(ofTab.run) : runCommand(command.id));
  }
  resolveShortcutsWith((shortcut) => {
    const command = [...activeTabCommands(), ...allCommands()].find((each) => each.shortcut === shortcut);
    return command ? keyFor(command) : shortcut;
  });
  window.addEventListener('keydown', onKeyDown, { capture: true });
}
