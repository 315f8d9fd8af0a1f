import { sameShortcut, shortcutLabel } from '@renderer/base/shortcuts';
import { type KnownCommand, keyFor } from '@renderer/workspace/commands';
import type { Settings } from '@renderer/workspace/settings';

const RESERVED = ['mod+A', 'mod+C', 'mod+V', 'mod+X', 'mod+Z', 'mod+Space', 'mod+shift+P'];

/** Why a command cannot be given this key, if it cannot. */
export function keyProblem(shortcut: string): string | undefined {
  if (!/^(?:mod|ctrl|alt)\+|(?:^|\+)F\d+$/.test(shortcut))
    return `${shortcutLabel(shortcut)} is needed for typing. Hold ${shortcutLabel('mod')} or ${shortcutLabel('alt')} too, or use a function key.`;
  return RESERVED.some((reserved) => sameShortcut(reserved, shortcut))
    ? `${shortcutLabel(shortcut)} is kept for editing text and for the palette.`
    : undefined;
}

/** The commands that can be on offer together with this one under its key. Defaults that share a key take turns. */
export function conflictsOf(command: KnownCommand, all: KnownCommand[], keys: Settings['keys']): KnownCommand[] {
  const key = keyFor(command, keys);
  if (!key) return [];
  const meets = ({ kinds }: KnownCommand): boolean =>
    kinds.length === 0 || command.kinds.length === 0 || kinds.some((kind) => command.kinds.includes(kind));
  return all.filter(
    (other) =>
      other.id !== command.id &&
      (keys[other.id] || keys[command.id]) &&
      meets(other) &&
      sameShortcut(keyFor(other, keys) ?? '', key),
  );
}
