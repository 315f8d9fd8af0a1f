import { notifications } from '@mantine/notifications';
import { isCancelled, toErrorInfo } from '@shared/base/error';
import { ManualLink } from './manual-link';

const COLOURS = { success: 'green', info: 'indigo', warning: 'yellow' };
const LOOK = {
  withBorder: true,
  closeButtonProps: { 'aria-label': 'Dismiss' },
  style: { overflowWrap: 'anywhere' },
} as const;

const SHOWN_MS = { success: 4000, info: 4000, warning: 15_000, error: 15_000, announcement: 30_000 };
/** A toast this young came with the change of tab, so it belongs to the new one. */
const FRESH_MS = 500;

/** When each toast of the tab in front appeared, by its id. */
const ofThisTab = new Map<string, number>();

/** Its time runs only once the window is in front, so that nothing is missed while the user is elsewhere. */
function show(
  text: string,
  color: string,
  ms: number | false,
  { title, code }: { title?: string; code?: string } = {},
): void {
  const message = code ? (
    <>
      {text}
      <ManualLink code={code} />
    </>
  ) : (
    text
  );
  const toast = { ...LOOK, id: text, title, message, color, onClose: (): unknown => ofThisTab.delete(text) };
  const seen = document.hasFocus();
  notifications.show({ ...toast, autoClose: seen && ms });
  if (!seen) window.addEventListener('focus', () => notifications.update({ ...toast, autoClose: ms }), { once: true });
}

/** Tells of something in the tab in front. */
export function notify(message: string, level: keyof typeof COLOURS = 'success'): void {
  show(message, COLOURS[level], SHOWN_MS[level]);
  ofThisTab.set(message, Date.now());
}

/** Tells of something that concerns the whole app, whichever tab is in front. */
export function announce(message: string, level: keyof typeof COLOURS, lasting = false): void {
  show(message, COLOURS[level], !lasting && SHOWN_MS[level === 'warning' ? 'announcement' : level]);
}

export function notifyError(error: unknown, title?: string): void {
  if (isCancelled(error)) return;
  const { code, message, hint } = toErrorInfo(error);
  const text = [message, hint].filter(Boolean).join(' ');
  show(text, 'red', SHOWN_MS.error, { title, code });
  ofThisTab.set(text, Date.now());
}

export function dismissToastsOfTab(): void {
  for (const [id, at] of ofThisTab) if (Date.now() - at > FRESH_MS) notifications.hide(id);
}

/** Runs an action that has no place of its own to show a failure. */
export async function attempt(action: () => unknown): Promise<void> {
  try {
    await action();
  } catch (error) {
    notifyError(error);
  }
}
