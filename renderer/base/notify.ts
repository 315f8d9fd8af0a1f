import { notifications } from '@mantine/notifications';
import { isCancelled, toErrorInfo } from '@shared/base/error';

const COLOURS = { success: 'green', info: 'indigo', warning: 'yellow' };
const LOOK = {
  withBorder: true,
  closeButtonProps: { 'aria-label': 'Dismiss' },
  style: { overflowWrap: 'anywhere' },
} as const;

/** A warning stays until it is dismissed. */
export function notify(message: string, level: keyof typeof COLOURS = 'success'): void {
  notifications.show({
    ...LOOK,
    id: message,
    message,
    color: COLOURS[level],
    autoClose: level === 'warning' ? false : 4000,
  });
}

export function notifyError(error: unknown, title?: string): void {
  if (isCancelled(error)) return;
  const { message, hint } = toErrorInfo(error);
  const text = [message, hint].filter(Boolean).join(' ');
  notifications.show({ ...LOOK, id: text, title, message: text, color: 'red', autoClose: false });
}

/** Runs an action that has no place of its own to show a failure. */
export async function attempt(action: () => unknown): Promise<void> {
  try {
    await action();
  } catch (error) {
    notifyError(error);
  }
}
