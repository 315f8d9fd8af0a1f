/**
 * A one-line field turns pasted line breaks into spaces. This takes over such a paste and returns the text as it
 * should be. A break at the very end is how a spreadsheet ends a cell, and is left for the field to drop.
 */
export function takePastedLines(field: HTMLInputElement, event: ClipboardEvent): string | undefined {
  const pasted = event.clipboardData?.getData('text/plain') ?? '';
  if (!/[\r\n]/.test(pasted.replace(/\r?\n$/, ''))) return undefined;
  event.preventDefault();
  const { value, selectionStart, selectionEnd } = field;
  return value.slice(0, selectionStart ?? 0) + pasted + value.slice(selectionEnd ?? 0);
}
