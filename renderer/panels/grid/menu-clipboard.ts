import { AppError } from '@shared/base/error';
import { type CopiedCell, type Pasted, parsePasted } from '@shared/rows/clipboard';

/** A menu can write and read only plain text, which has no NULL and no bytes. So the cells behind it are kept here. */
let lastCopy: { text: string; rows: CopiedCell[][] } | undefined;

/** The system's clipboard may change the line ends. */
const comparable = (text: string): string => text.replaceAll('\r\n', '\n');

export function rememberCopy(text: string, rows: CopiedCell[][]): void {
  lastCopy = { text: comparable(text), rows };
}

/** One NULL or empty cell has no text, so copying it from the menu leaves the clipboard with nothing in it. */
export function copiedNoText(): boolean {
  return lastCopy?.text === '';
}

/** The cells last copied from a grid while the clipboard still has their text, or else what the text says. */
export function pastedFrom(text: string): Pasted {
  return lastCopy?.text === comparable(text) ? { rows: lastCopy.rows, exact: true } : parsePasted(text);
}

export async function readClipboard(): Promise<Pasted> {
  const text = await navigator.clipboard.readText().catch(() => {
    throw new AppError('clipboard-refused', 'The clipboard cannot be read from a menu.', {
      hint: 'Paste with the keyboard.',
    });
  });
  return pastedFrom(text);
}
