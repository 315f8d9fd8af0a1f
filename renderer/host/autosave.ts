import { notifyError } from '@renderer/base/notify';
import { toErrorInfo } from '@shared/base/error';
import { useHostStatus } from './client';

const DELAY_MS = 250;
const RETRY_MS = 3000;

const due = new Map<string, () => Promise<unknown>>();
let timer: ReturnType<typeof setTimeout> | undefined;
let writing = 0;
let lastFailure = '';

/** Runs `save` soon, once, however often it is asked for under this key. A failed save is tried until it works. */
export function saveSoon(key: string, save: () => Promise<unknown>, delay: number = DELAY_MS): void {
  due.set(key, save);
  timer ??= setTimeout(flush, delay);
  showWhetherSaving();
}

function flush(): void {
  clearTimeout(timer);
  timer = undefined;
  const saves = [...due];
  due.clear();
  for (const [key, save] of saves) void write(key, save);
}

async function write(key: string, save: () => Promise<unknown>): Promise<void> {
  writing++;
  try {
    await save();
    lastFailure = '';
  } catch (error) {
    const { code } = toErrorInfo(error);
    if (code !== lastFailure && useHostStatus.getState().online)
      notifyError(error, 'Your open tabs could not be saved');
    lastFailure = code;
    if (!due.has(key)) saveSoon(key, save, RETRY_MS);
  } finally {
    writing--;
    showWhetherSaving();
  }
}

function showWhetherSaving(): void {
  document.documentElement.toggleAttribute('data-saving', due.size > 0 || writing > 0);
}

window.addEventListener('beforeunload', flush);
document.addEventListener('visibilitychange', flush);
