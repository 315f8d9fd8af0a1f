let saved = false;

export function focusGrid(): void {
  document.querySelector<HTMLElement>('[data-active-tab] [role=grid]')?.focus({ preventScroll: true });
}

function takeIdleKeyboard(): void {
  if (document.activeElement === document.body) focusGrid();
}

/** A query's rows are read again after a save, into a new grid, which may come before or after the dialog goes. */
export function keepKeyboardAfterSave(): void {
  saved = true;
  setTimeout(takeIdleKeyboard, 50);
}

export function onGridShown(): void {
  if (saved) takeIdleKeyboard();
  saved = false;
}
