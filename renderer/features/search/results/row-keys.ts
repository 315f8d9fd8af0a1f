import type { KeyboardEvent } from 'react';

export function focusRow(row: Element | null | undefined): void {
  row?.querySelector('button')?.focus({ preventScroll: true });
  row?.scrollIntoView({ block: 'nearest' });
}

/** For a list of results: the arrows go from row to row, and a digit rates the row that has the focus. */
export function onRowKey(event: KeyboardEvent): void {
  const { key, target, ctrlKey, metaKey, altKey, repeat } = event;
  const row = [...event.currentTarget.children].find((item) => item.contains(target as Node));
  if (!row || ctrlKey || metaKey || altKey) return;
  if (key === 'ArrowDown' || key === 'ArrowUp') {
    const next = key === 'ArrowDown' ? row.nextElementSibling : row.previousElementSibling;
    if (!next) return;
    event.preventDefault();
    focusRow(next);
  } else if (/^\d$/.test(key) && !repeat) row.querySelector<HTMLElement>(`button[data-rating="${key}"]`)?.click();
}
