import type { ErrorInfo } from '../base/error';
import type { Question } from './question';

export type ClientMessage =
  | { type: 'call'; id: number; route: string; input: unknown }
  | { type: 'cancel'; id: number }
  | { type: 'answer'; id: number; answer: unknown };

export type Reply = { ok: true; value: unknown } | { ok: false; error: ErrorInfo };

export type HostMessage =
  | { type: 'reply'; id: number; reply: Reply }
  | { type: 'progress'; id: number; value: unknown }
  | { type: 'event'; name: string; payload: unknown }
  | { type: 'ask'; id: number; question: Question };

/** The one Electron IPC channel; both directions use it. */
export const DESKTOP_CHANNEL = 'tablesmith';

/** What the preload script exposes to the window as `window.tablesmith`. */
export interface DesktopBridge {
  send(message: ClientMessage): void;
  listen(listener: (message: HostMessage) => void): void;
}
