import type { Notice } from '@shared/contract/app';

type Listener = (notice: Notice) => void;

const listeners = new Set<Listener>();

/** Tells the user something that belongs to no single call: in the window, or on standard error. */
export function warnUser(message: string): void {
  for (const listener of listeners) listener({ level: 'warning', message });
}

/** For a loss that the user must not miss, such as a stored file that could not be read. */
export function warnUntilSeen(message: string): void {
  for (const listener of listeners) listener({ level: 'warning', message, lasting: true });
}

export function onNotice(listener: Listener): () => void {
  listeners.add(listener);
  return () => listeners.delete(listener);
}
