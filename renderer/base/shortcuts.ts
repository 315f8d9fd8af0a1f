const isMac = /Mac/.test(navigator.platform);

export function matchesShortcut(event: KeyboardEvent, shortcut: string): boolean {
  const parts = shortcut.toLowerCase().split('+');
  const key = parts.at(-1) ?? '';
  // Alt changes the character that a letter key gives, so the key's position counts then.
  const sameKey = event.key?.toLowerCase() === key || (event.altKey && event.code.toLowerCase() === `key${key}`);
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
