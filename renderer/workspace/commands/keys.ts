import { shortcutLabel } from '@renderer/base/shortcuts';
import { setPreference, usePreference, usePreferenceValues } from '@renderer/host';
import { z } from 'zod';
import { readSetting, type Settings, useSetting } from '../settings';
import { allCommands, type TabCommand } from '../tabs';
import { TAB_KEYS } from './tab-keys';

type Keyed = Pick<TabCommand, 'id' | 'shortcut'>;

const KnownCommand = z.object({
  id: z.string(),
  title: z.string(),
  shortcut: z.string().optional(),
  /** The kinds of tab that offer it; none for a command of the whole window. */
  kinds: z.array(z.string()),
});
export type KnownCommand = z.infer<typeof KnownCommand>;
const KnownCommands = z.array(KnownCommand);

/** The user's key for a command, or else its default. */
export function keyFor({ id, shortcut }: Keyed, keys: Settings['keys'] = readSetting('keys')): string | undefined {
  return Object.hasOwn(keys, id) ? (keys[id] ?? undefined) : shortcut;
}

/** Gives the key in force as the user reads it, and renders again when keys change. */
export function useKeyLabel(): (command: Keyed) => string | undefined {
  const [keys] = useSetting('keys');
  return (command) => {
    const key = keyFor(command, keys);
    return key && shortcutLabel(key);
  };
}

const noted = new Set<string>();

/** A tab's code loads on first use, so its other commands are noted then, for the settings page to list ever after. */
export function noteCommands(kind: string, commands: readonly TabCommand[]): void {
  const tag = ({ id, shortcut }: Keyed): string => `${kind} ${id} ${shortcut}`;
  const fresh = commands.filter((command) => !noted.has(tag(command)));
  if (fresh.length === 0) return;
  const stored = KnownCommands.safeParse(usePreferenceValues.getState().tabCommands).data ?? [];
  const known = new Map(stored.map((command) => [command.id, command]));
  for (const { id, title, shortcut } of fresh) {
    noted.add(tag({ id, shortcut }));
    const old = known.get(id);
    known.set(id, { id, title, shortcut: shortcut ?? old?.shortcut, kinds: [...new Set(old?.kinds).add(kind)] });
  }
  const updated = [...known.values()];
  if (JSON.stringify(updated) !== JSON.stringify(stored)) setPreference('tabCommands', updated);
}

export function useKnownCommands(): KnownCommand[] {
  const [ofTabs] = usePreference('tabCommands', KnownCommands, []);
  return [
    ...allCommands().map(({ id, title, shortcut }) => ({ id, title, shortcut, kinds: [] })),
    ...Object.entries(TAB_KEYS).map(([id, [title, shortcut, kinds]]) => ({ id, title, shortcut, kinds })),
    ...ofTabs.filter(({ id }) => !Object.hasOwn(TAB_KEYS, id)),
  ];
}
