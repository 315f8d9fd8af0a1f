export const isMac = /Mac/.test(navigator.platform);

const SPELT_OUT: Record<string, string> = { ' ': 'Space', '+': 'Plus' };

function keyOf({ key, code, altKey }: KeyboardEvent): string | undefined {
  // Alt changes the character that a letter key gives, so the key's position counts then.
  if (altKey && /^Key[A-Z]$/.test(code) && !/^[a-z]$/i.test(key)) return code.slice(3);
  return SPELT_OUT[key] ?? (key?.length === 1 ? key.toUpperCase() : key);
}

/** The shortcut that a key press spells, or nothing while only modifiers are down. */
export function shortcutOf(event: KeyboardEvent): string | undefined {
  if (['Control', 'Shift', 'Alt', 'AltGraph', 'Meta'].includes(event.key)) return undefined;
  const { metaKey, ctrlKey, altKey, shiftKey } = event;
  const mod = isMac ? metaKey : ctrlKey;
  return [mod && 'mod', isMac && ctrlKey && 'ctrl', altKey && 'alt', shiftKey && 'shift', keyOf(event)]
    .filter(Boolean)
    .join('+');
}

export function sameShortcut(a: string, b: string): boolean {
  const canonical = (shortcut: string): string => shortcut.toLowerCase().split('+').sort().join('+');
  return canonical(a) === canonical(b);
}

export function matchesShortcut(event: KeyboardEvent, shortcut: string): boolean {
  const parts = shortcut.toLowerCase().split('+');
  const key = parts.at(-1) ?? '';
  const sameKey = event.key?.toLowerCase() === key || keyOf(event)?.toLowerCase() === key;
  return (
    sameKey &&
    event.metaKey === (isMac && parts.includes('mod')) &&
    event.ctrlKey === (parts.includes('ctrl') || (!isMac && parts.includes('mod'))) &&
    event.altKey === parts.includes('alt') &&
    event.shiftKey === parts.includes('shift')
  );
}

const KEY_NAMES: Record<string, string> = {
  ...(isMac ? { mod: '⌘', alt: '⌥', shift: '⇧', ctrl: '⌃' } : { mod: 'Ctrl' }),
  arrowup: '↑',
  arrowdown: '↓',
  arrowleft: '←',
  arrowright: '→',
};

export function shortcutLabel(shortcut: string): string {
  const keys = shortcut
    .split('+')
    .map((key) => KEY_NAMES[key.toLowerCase()] ?? key.charAt(0).toUpperCase() + key.slice(1));
  return keys.join(isMac ? '' : '+');
}

let rebound = (shortcut: string): string | undefined => shortcut;

/** Buttons know only their command's default key. The workspace tells them here what the user made of it. */
export function resolveShortcutsWith(resolve: typeof rebound): void {
  rebound = resolve;
}

/** A tooltip's text. Render it as a component, so that the key is looked up when the tooltip opens. */
export function KeyHint({ label, shortcut }: { label: string; shortcut?: string }): string {
  const inForce = shortcut && rebound(shortcut);
  return inForce ? `${label} (${shortcutLabel(inForce)})` : label;
}
